//! The page on the sandbox names the test that holds each promise.

use pmachine_tests::{files_under, repository, text_of};

#[test]
fn every_test_that_the_page_names_exists() {
    let files = ["tests/tests", "cli/tests"].into_iter().flat_map(|folder| files_under(&repository(folder)));
    let code: String = files
        .filter(|path| path.extension().is_some_and(|its| its == "rs"))
        .map(|path| text_of(&path))
        .collect();
    let page = text_of(&repository("docs/sandbox.md"));
    let is_test = |quoted: &&str| quoted.matches('_').count() >= 3 && !quoted.contains(' ');
    let names: Vec<_> = page.split('`').filter(is_test).collect();
    assert!(names.len() > 20, "{names:?}");
    for name in names {
        assert!(code.contains(&format!("#[test]\nfn {name}(")), "there is no test `{name}`");
    }
}
