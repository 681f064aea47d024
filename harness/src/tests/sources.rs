//! Every requirement and every answer rests on something that a reader can check.

use somacheck_judge::Language;

use crate::catalog::Catalog;

#[test]
fn each_clause_has_source_lines_and_each_answer_has_lines_or_a_basis() {
    for &language in Language::ALL {
        let catalog = Catalog::of(language);
        for clause in &catalog.clauses {
            assert!(!clause.source.is_empty(), "{language} {}", clause.id);
        }
        for ruling in &catalog.rulings {
            assert!(!ruling.answers.is_empty(), "{language} {}", ruling.id);
            for answer in &ruling.answers {
                let has_basis = !answer.source.is_empty() || answer.basis.is_some();
                assert!(has_basis, "{language} {}: {}", ruling.id, answer.id);
            }
        }
    }
}
