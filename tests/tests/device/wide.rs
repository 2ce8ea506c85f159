//! Settings of the types `int64`, `qword` and `double`.

use fastrand::Rng;
use pmachine_update::Numeral;
use pmachine_update::Setting::{Integer, Name, Real};

use crate::product::{OWNER, script};
use crate::{assert_has, new_product, refusal, reset};

#[test]
fn a_numeral_has_every_bit() {
    let mut dice = Rng::with_seed(1);
    let edges = [0.0, -0.0, 5e-324, f64::MIN_POSITIVE, f64::MAX, f64::MIN, 0.1 + 0.2, 9007199254740994.0];
    let (mut doubles, mut qwords) = (edges.to_vec(), vec![0, u64::MAX]);
    for _ in 0..20_000 {
        let bits = dice.u64(..) >> dice.u32(..64);
        doubles.extend([f64::from_bits(dice.u64(..)), f64::from_bits(bits), bits as f64 / 1000.0]);
        qwords.push(bits);
    }
    for double in doubles {
        let numeral = Numeral::from(double);
        let expected = double.is_finite().then_some(double.to_bits());
        assert_eq!(numeral.setting().as_double().map(f64::to_bits), expected, "{numeral:?}");
        // One in decimal means the same to any other reader.
        let Name(text) = numeral.setting() else { panic!("{numeral:?}") };
        assert!(text.contains('x') || text.parse().ok().map(f64::to_bits) == expected, "{text}");
    }
    for qword in qwords {
        assert_eq!(Numeral::from(qword).setting(), Name(&qword.to_string()));
        assert_eq!(Numeral::from(qword).setting().as_qword(), Some(qword));
    }
}

#[test]
fn what_is_no_numeral_is_no_number() {
    let too_fine = ["0.1234567890123456789", "9007199254740993.0", "18446744073709551616"];
    let hexadecimal = ["0x1.0p+0", "0x1.0000000000000p+1024", "0x2.0000000000000p+0", "0x0.0000000000001p+5"];
    for text in ["", "-", ".", "1.", ".5", "1.2.3", "--1.0", "1e5", "eco"]
        .into_iter()
        .chain(too_fine)
        .chain(hexadecimal)
    {
        assert_eq!((Name(text).as_double(), Name(text).as_qword()), (None, None), "{text}");
    }
}

#[test]
fn a_wide_setting_lasts_and_goes_to_any_type_that_has_its_value() {
    let third = Numeral::from(1.0 / 3.0);
    let (third, greatest) = (third.setting(), Name("18446744073709551615"));
    let cases = [
        ("x: int64;", Integer(i64::MIN), "x: qword;", None),
        ("x: int64;", Integer(i64::MAX), "x: qword;", Some(Integer(i64::MAX))),
        ("x: int64;", Integer(1 << 32), "x: cardinal;", None),
        ("x: int64;", Integer(1 << 53), "x: double;", Some(Name("0x1.0000000000000p+53"))),
        ("x: int64;", Integer((1 << 53) + 1), "x: double;", None),
        ("x: qword;", greatest, "x: qword;", Some(greatest)),
        ("x: qword;", greatest, "x: int64;", None),
        ("x: integer;", Integer(-7), "x: int64;", Some(Integer(-7))),
        ("x: real;", Real(21.5), "x: double;", Some(Name("21.5"))),
        ("x: double;", third, "x: double;", Some(third)),
        ("x: double;", Name("21.5"), "x: real;", Some(Real(21.5))),
        ("x: double;", Name("21.1"), "x: real;", None),
        ("x: double;", Name("2.0"), "x: int64;", None),
    ];
    for (old, value, new, carried) in cases {
        let mut product = new_product();
        product.update(&script(1, old, "")).unwrap();
        product.signed(OWNER).store("x", value).unwrap();
        let mut product = reset();
        assert_eq!(product.anyone().get("x"), Ok(value), "{old}");
        product.update(&script(2, new, "")).unwrap();
        assert_eq!(product.stored()[0].ends_with('!'), carried.is_none(), "{value:?} to {new}");
        assert!(carried.is_none_or(|carried| product.anyone().get("x") == Ok(carried)), "{value:?} to {new}");
    }
}

#[test]
fn parts_are_settings_and_a_refusal_says_what_they_take() {
    let mut product = new_product();
    product.update(&script(1, "t: array[1..2] of record l: int64; q: qword; d: double end;", "")).unwrap();
    let mut client = product.signed(OWNER);
    client.store("t[2].d", Name("-0.1")).unwrap();
    client.store("t[2].q", Integer(5)).unwrap();
    assert_has(refusal(client.store("t[1].l", Name("9223372036854775808"))), "..9223372036854775807");
    assert_has(refusal(client.store("t[1].q", Integer(-1))), "takes 0..18446744073709551615");
    assert_has(refusal(client.store("t[1].d", Real(f32::NAN))), "takes a finite double");
    let values = ["t[2].l", "t[2].q", "t[2].d"].map(|name| reset().get(name));
    assert_eq!(values, ["Integer(0)", "Integer(5)", "Name(\"-0.1\")"]);
}
