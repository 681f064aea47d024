//! Lengths of time as users write them.

use std::time::Duration;

/// Far longer than any run, and short enough to add to the clock.
const LONGEST: Duration = Duration::from_secs(366 * 24 * 60 * 60);

/// Reads `500ms`, `5s`, `1.5m`, `1h 30m` and the like. A bare number is in seconds.
pub(crate) fn parse(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let duration = seconds.or_else(|| humantime::parse_duration(text).ok());
    duration
        .filter(|duration| !duration.is_zero() && *duration <= LONGEST)
        .ok_or_else(|| "write a time above zero, such as 500ms, 5s, 10m or 1h".to_owned())
}
