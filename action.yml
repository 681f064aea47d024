# docs/github-actions.md describes this action. Its logic is in scripts/action/, which gets the inputs
# by environment, so that no shell ever reads them.
name: somacheck
description: Test an implementation of SOMA or SOF against the conformance suite, and fuzz it
branding:
  icon: check-circle
  color: green

inputs:
  command:
    description: The command to test, such as `./my-soma {}`. It is split into words, and no shell runs it
  impl:
    description: In place of `command`, a built-in implementation such as `soma-py`, or a file that describes one
  baseline:
    description: A file of known failures, made with `--update-baseline`
  fuzz:
    description: How long to fuzz after the suite, such as `10m`. Empty for not at all
  args:
    description: More flags for both `test` and `fuzz`, such as `--adapter --timeout 10s`
  test-args:
    description: More arguments for `test` alone
  fuzz-args:
    description: More flags for `fuzz` alone
  working-directory:
    description: The folder to run in, from which the other paths start
    default: .
  binary:
    description: A somacheck of your own, in place of the one that the action installs
  install-only:
    description: Whether only to put somacheck on the PATH of later steps
    default: "false"

outputs:
  results:
    description: A folder with `test.json`, and after fuzzing `fuzz.json` and any `findings/`
    value: ${{ steps.check.outputs.results }}
  site:
    description: A folder with the report site and its badges
    value: ${{ steps.check.outputs.site }}

runs:
  using: composite
  steps:
    - id: plan
      name: Check the inputs
      shell: bash
      env:
        SOMACHECK_INPUTS: ${{ toJSON(inputs) }}
      run: exec python3 -BE "$GITHUB_ACTION_PATH/scripts/action/plan.py"

    - id: cached
      name: Restore somacheck
      if: steps.plan.outputs.binary-key != ''
      uses: actions/cache/restore@v6
      with:
        path: ${{ steps.plan.outputs.binary-folder }}
        key: ${{ steps.plan.outputs.binary-key }}
    - name: Install somacheck
      shell: bash
      env:
        SOMACHECK_INPUTS: ${{ toJSON(inputs) }}
        # A composite action can read its own repository only here, in `env`.
        SOMACHECK_REPOSITORY: ${{ github.action_repository }}
      run: exec python3 -BE "$GITHUB_ACTION_PATH/scripts/action/install.py"
    # Saved at once, since actions/cache itself saves nothing from a job that fails.
    - name: Keep somacheck
      if: steps.plan.outputs.binary-key != '' && steps.cached.outputs.cache-hit != 'true'
      uses: actions/cache/save@v6
      with:
        path: ${{ steps.plan.outputs.binary-folder }}
        key: ${{ steps.plan.outputs.binary-key }}

    # A cache cannot be changed, so each run saves under a new key and restores the latest.
    - name: Restore the corpus
      if: steps.plan.outputs.corpus-key != ''
      uses: actions/cache/restore@v6
      with:
        path: ${{ steps.plan.outputs.corpus-folder }}
        key: ${{ steps.plan.outputs.corpus-key }}
        restore-keys: ${{ steps.plan.outputs.corpus-prefix }}
    - id: check
      name: Run somacheck
      if: inputs.install-only != 'true'
      shell: bash
      env:
        SOMACHECK_INPUTS: ${{ toJSON(inputs) }}
      run: exec python3 -BE "$GITHUB_ACTION_PATH/scripts/action/check.py"
    - name: Keep the corpus
      if: ${{ !cancelled() && steps.check.outputs.fuzzed == 'true' }}
      uses: actions/cache/save@v6
      with:
        path: ${{ steps.plan.outputs.corpus-folder }}
        key: ${{ steps.plan.outputs.corpus-key }}
