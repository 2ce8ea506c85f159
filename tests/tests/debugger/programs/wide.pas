program wide;
var
  i: int64; q: qword; d: double; span: -5000000000..5000000000; text300: string[300];
  both: record case boolean of true: (whole: integer); false: (lo, hi: byte) end;
  bits: set of 0..200;

function far(k: int64): int64;
begin
  far := k * 2;
  //? far - k => 3000000000
  k := 0
end;

begin
  i := -far(3000000000); q := 10000000000000000000; d := 0.1; span := -5000000000;
  text300 := stringofchar('a', 260); both.whole := 513; bits := [0, 31..33, 200];
  //? i => -6000000000
  //? q => 10000000000000000000
  //? d => 0.1
  //? d = 0.1 => true
  //? d + 0.2 => 0.30000000000000004
  //? span => -5000000000
  //? length(text300) => 260
  //? text300[260] => 'a'
  //? both => (whole: 513; lo: 1; hi: 2)
  //? bits => [0, 31..33, 200]
  //? q * 2 => !integer overflow
  //= q := $FFFFFFFFFFFFFFFF => 18446744073709551615
  //= span := span - 1 => !-5000000001 is not a value of `-5000000000..5000000000`
  //= bits := [201] => ![201] is not a value of `set of 0..200`
  //= both.lo := 2 => 2
  //= both.hi := 1 => 1
  writeln(q:1, ' ', both.whole:1)
end.
