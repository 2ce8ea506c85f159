//! What other Pascals have is refused by name, and nothing else is taken for it.

use pmachine_compiler::Dialect;

use crate::compile;

#[test]
fn every_form_of_generics_is_named() {
    for text in [
        "type list<t> = record x: t end; begin end.",
        "type generic list<t> = record x: t end; begin end.",
        "type n = integer; generic list<t> = record x: t end; begin end.",
        "type numbers = specialize list<integer>; begin end.",
        "var numbers: list<integer>; begin end.",
        "var numbers: array[1..2] of pair<integer, char>; begin end.",
        "procedure p(numbers: list<integer>); begin end; begin end.",
        "function larger<t>(a, b: t): t; begin end; begin end.",
        "var n: integer; generic function larger<t>(a, b: t): t; begin end; begin end.",
        "begin swap<integer>(a, b) end.",
        "begin writeln(specialize larger<integer>(1, 2)) end.",
        "begin n := pair<integer, char>.create end.",
    ] {
        let errors = compile(text, Dialect::Extended, false).unwrap_err().to_string();
        assert!(errors.contains("generics are not supported"), "{text}\n{errors}");
    }
}

#[test]
fn their_words_and_signs_stay_free() {
    let text = "{$bitpacking on}
        type generic = integer; bitpacked = packed array(.1..2.) of generic;
        var a, b, specialize: generic; c: bitpacked;
        begin writeln(a < b, specialize > (a), c(.2.)) end.";
    compile(text, Dialect::Extended, false).unwrap();
}
