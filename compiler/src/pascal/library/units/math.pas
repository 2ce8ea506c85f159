{ Functions of numbers. Each works in the type of its arguments, so that one of singles needs no doubles. }
unit math;

{$mode objfpc}{$H+}

interface

type
  float = double;
  TValueSign = -1..1;
  TValueRelationship = -1..1;

const
  NegativeValue = -1;
  ZeroValue = 0;
  PositiveValue = 1;
  LessThanValue = -1;
  EqualsValue = 0;
  GreaterThanValue = 1;
  { The least are the least that are not subnormal. }
  minsingle = 1.1754943508222875e-38;
  maxsingle = 3.4028234663852886e38;
  mindouble = 2.2250738585072014e-308;
  maxdouble = 1.7976931348623157e308;
  maxfloat = maxdouble;
  minfloat = mindouble;

{ These can be stored in a `double`, compared and written. Arithmetic that gives one of them traps. }
function infinity: double;
function neginfinity: double;
function nan: double;

{ Comparing and choosing. }
function sign(x: integer): TValueSign;
function sign(x: int64): TValueSign;
function sign(x: single): TValueSign;
function sign(x: double): TValueSign;
function sign(x: cardinal): TValueSign;
function sign(x: qword): TValueSign;
function inrange(x, least, greatest: integer): boolean;
function inrange(x, least, greatest: cardinal): boolean;
function inrange(x, least, greatest: int64): boolean;
function inrange(x, least, greatest: qword): boolean;
function inrange(x, least, greatest: single): boolean;
function inrange(x, least, greatest: double): boolean;
function ensurerange(x, least, greatest: integer): integer;
function ensurerange(x, least, greatest: cardinal): cardinal;
function ensurerange(x, least, greatest: int64): int64;
function ensurerange(x, least, greatest: qword): qword;
function ensurerange(x, least, greatest: single): single;
function ensurerange(x, least, greatest: double): double;
function ifthen(condition: boolean; if_true: integer; if_false: integer = 0): integer;
function ifthen(condition: boolean; if_true: cardinal; if_false: cardinal = 0): cardinal;
function ifthen(condition: boolean; if_true: int64; if_false: int64 = 0): int64;
function ifthen(condition: boolean; if_true: qword; if_false: qword = 0): qword;
function ifthen(condition: boolean; if_true: single; if_false: single = 0): single;
function ifthen(condition: boolean; if_true: double; if_false: double = 0): double;
function ifthen(condition: boolean; const if_true: string; const if_false: string = ''): string;
function iszero(x: single; epsilon: single = 0): boolean;
function iszero(x: double; epsilon: double = 0): boolean;
function samevalue(a, b: single; epsilon: single = 0): boolean;
function samevalue(a, b: double; epsilon: double = 0): boolean;
function comparevalue(a, b: integer): TValueRelationship;
function comparevalue(a, b: cardinal): TValueRelationship;
function comparevalue(a, b: int64): TValueRelationship;
function comparevalue(a, b: qword): TValueRelationship;
function comparevalue(a, b: single; epsilon: single = 0): TValueRelationship;
function comparevalue(a, b: double; epsilon: double = 0): TValueRelationship;

{ Integers. The remainder of `divmod` has the sign of the dividend. }
procedure divmod(dividend, divisor: integer; out quotient, remainder: integer);
procedure divmod(dividend, divisor: cardinal; out quotient, remainder: cardinal);
procedure divmod(dividend: integer; divisor: word; out quotient, remainder: word);
procedure divmod(dividend: integer; divisor: word; out quotient, remainder: smallint);
procedure divmod(dividend, divisor: int64; out quotient, remainder: int64);
procedure divmod(dividend, divisor: qword; out quotient, remainder: qword);

{ Random numbers. Those of `randg` have a normal distribution. }
function randomrange(a, b: integer): integer;
function randomrange(a, b: int64): int64;
function randg(average, deviation: single): single;
function randg(average, deviation: double): double;

{ The parts of a real. }
function floor64(x: single): int64;
function floor64(x: double): int64;
function ceil64(x: single): int64;
function ceil64(x: double): int64;
function ldexp(x: single; exponent: integer): single;
function ldexp(x: double; exponent: integer): double;
procedure frexp(x: single; out mantissa: single; out exponent: integer);
procedure frexp(x: double; out mantissa: double; out exponent: integer);
function fmod(a, b: single): single;
function fmod(a, b: double): double;

{ Powers and logarithms. }
function power(base, exponent: single): single;
function power(base, exponent: double): double;
function intpower(base: single; exponent: integer): single;
function intpower(base: double; exponent: integer): double;
function log10(x: single): single;
function log10(x: double): double;
function log2(x: single): single;
function log2(x: double): double;
function logn(base, x: single): single;
function logn(base, x: double): double;
function lnxp1(x: single): single;
function lnxp1(x: double): double;
function hypot(x, y: single): single;
function hypot(x, y: double): double;
function roundto(x: single; place: integer): single;
function roundto(x: double; place: integer): double;
function simpleroundto(x: single; place: integer = -2): single;
function simpleroundto(x: double; place: integer = -2): double;

{ Angles. }
function degtorad(x: single): single;
function degtorad(x: double): double;
function radtodeg(x: single): single;
function radtodeg(x: double): double;
function degtograd(x: single): single;
function degtograd(x: double): double;
function gradtodeg(x: single): single;
function gradtodeg(x: double): double;
function radtograd(x: single): single;
function radtograd(x: double): double;
function gradtorad(x: single): single;
function gradtorad(x: double): double;
function radtocycle(x: single): single;
function radtocycle(x: double): double;
function cycletorad(x: single): single;
function cycletorad(x: double): double;
function degnormalize(x: single): single;
function degnormalize(x: double): double;
procedure sincos(x: single; out sine, cosine: single);
procedure sincos(x: double; out sine, cosine: double);
function tan(x: single): single;
function tan(x: double): double;
function cot(x: single): single;
function cot(x: double): double;
function cotan(x: single): single;
function cotan(x: double): double;
function sec(x: single): single;
function sec(x: double): double;
function csc(x: single): single;
function csc(x: double): double;
function arctan2(y, x: single): single;
function arctan2(y, x: double): double;
function arcsin(x: single): single;
function arcsin(x: double): double;
function arccos(x: single): single;
function arccos(x: double): double;

{ Hyperbolic functions. }
function sinh(x: single): single;
function sinh(x: double): double;
function cosh(x: single): single;
function cosh(x: double): double;
function tanh(x: single): single;
function tanh(x: double): double;
function arcsinh(x: single): single;
function arcsinh(x: double): double;
function arccosh(x: single): single;
function arccosh(x: double): double;
function arctanh(x: single): single;
function arctanh(x: double): double;

{ Arrays. Reals are summed in twice their precision. }
function sum(const data: array of single): single;
function sum(const data: array of double): double;
function sumint(const data: array of integer): integer;
function sumint(const data: array of cardinal): cardinal;
function sumint(const data: array of int64): int64;
function mean(const data: array of single): single;
function mean(const data: array of double): double;
function mean(const data: array of integer): double;
function mean(const data: array of cardinal): double;
function mean(const data: array of int64): double;
function sumofsquares(const data: array of single): single;
function sumofsquares(const data: array of double): double;
function variance(const data: array of single): single;
function variance(const data: array of double): double;
function popnvariance(const data: array of single): single;
function popnvariance(const data: array of double): double;
function stddev(const data: array of single): single;
function stddev(const data: array of double): double;
function popnstddev(const data: array of single): single;
function popnstddev(const data: array of double): double;
function totalvariance(const data: array of single): single;
function totalvariance(const data: array of double): double;
function norm(const data: array of single): single;
function norm(const data: array of double): double;
procedure meanandstddev(const data: array of single; out average, deviation: single);
procedure meanandstddev(const data: array of double; out average, deviation: double);
procedure sumsandsquares(const data: array of single; out total, squares: single);
procedure sumsandsquares(const data: array of double; out total, squares: double);
function minvalue(const data: array of integer): integer;
function minvalue(const data: array of cardinal): cardinal;
function minvalue(const data: array of int64): int64;
function minvalue(const data: array of single): single;
function minvalue(const data: array of double): double;
function minintvalue(const data: array of integer): integer;
function maxvalue(const data: array of integer): integer;
function maxvalue(const data: array of cardinal): cardinal;
function maxvalue(const data: array of int64): int64;
function maxvalue(const data: array of single): single;
function maxvalue(const data: array of double): double;
function maxintvalue(const data: array of integer): integer;

implementation

function infinity: double;
begin
  result := double_of_bits(0, $7ff00000)
end;

function neginfinity: double;
begin
  result := double_of_bits(0, $fff00000)
end;

function nan: double;
begin
  result := double_of_bits(0, $7ff80000)
end;

function sign(x: integer): TValueSign;
begin
  result := ord(x > 0) - ord(x < 0)
end;

function sign(x: int64): TValueSign;
begin
  result := ord(x > 0) - ord(x < 0)
end;

function sign(x: single): TValueSign;
begin
  result := ord(x > 0) - ord(x < 0)
end;

function sign(x: double): TValueSign;
begin
  result := ord(x > 0) - ord(x < 0)
end;

function sign(x: cardinal): TValueSign;
begin
  result := ord(x > 0)
end;

function sign(x: qword): TValueSign;
begin
  result := ord(x > 0)
end;

function inrange(x, least, greatest: integer): boolean;
begin
  result := (x >= least) and (x <= greatest)
end;

function inrange(x, least, greatest: cardinal): boolean;
begin
  result := (x >= least) and (x <= greatest)
end;

function inrange(x, least, greatest: int64): boolean;
begin
  result := (x >= least) and (x <= greatest)
end;

function inrange(x, least, greatest: qword): boolean;
begin
  result := (x >= least) and (x <= greatest)
end;

function inrange(x, least, greatest: single): boolean;
begin
  result := (x >= least) and (x <= greatest)
end;

function inrange(x, least, greatest: double): boolean;
begin
  result := (x >= least) and (x <= greatest)
end;

function ensurerange(x, least, greatest: integer): integer;
begin
  result := x;
  if result < least then result := least;
  if result > greatest then result := greatest
end;

function ensurerange(x, least, greatest: cardinal): cardinal;
begin
  result := x;
  if result < least then result := least;
  if result > greatest then result := greatest
end;

function ensurerange(x, least, greatest: int64): int64;
begin
  result := x;
  if result < least then result := least;
  if result > greatest then result := greatest
end;

function ensurerange(x, least, greatest: qword): qword;
begin
  result := x;
  if result < least then result := least;
  if result > greatest then result := greatest
end;

function ensurerange(x, least, greatest: single): single;
begin
  result := x;
  if result < least then result := least;
  if result > greatest then result := greatest
end;

function ensurerange(x, least, greatest: double): double;
begin
  result := x;
  if result < least then result := least;
  if result > greatest then result := greatest
end;

function ifthen(condition: boolean; if_true: integer; if_false: integer): integer;
begin
  if condition then result := if_true else result := if_false
end;

function ifthen(condition: boolean; if_true: cardinal; if_false: cardinal): cardinal;
begin
  if condition then result := if_true else result := if_false
end;

function ifthen(condition: boolean; if_true: int64; if_false: int64): int64;
begin
  if condition then result := if_true else result := if_false
end;

function ifthen(condition: boolean; if_true: qword; if_false: qword): qword;
begin
  if condition then result := if_true else result := if_false
end;

function ifthen(condition: boolean; if_true: single; if_false: single): single;
begin
  if condition then result := if_true else result := if_false
end;

function ifthen(condition: boolean; if_true: double; if_false: double): double;
begin
  if condition then result := if_true else result := if_false
end;

function ifthen(condition: boolean; const if_true: string; const if_false: string): string;
begin
  if condition then result := if_true else result := if_false
end;

function iszero(x: single; epsilon: single): boolean;
begin
  if epsilon = 0 then epsilon := 1e-4;
  result := abs(x) <= epsilon
end;

function iszero(x: double; epsilon: double): boolean;
begin
  if epsilon = 0 then epsilon := 1e-12;
  result := abs(x) <= epsilon
end;

{ Halves are compared, so that the difference cannot overflow. }
function samevalue(a, b: single; epsilon: single): boolean;
begin
  if epsilon = 0 then begin
    epsilon := min(abs(a), abs(b));
    if epsilon < 1 then epsilon := 1;
    epsilon := epsilon * 1e-4
  end;
  result := abs(a / 2 - b / 2) <= epsilon / 2
end;

function samevalue(a, b: double; epsilon: double): boolean;
begin
  if epsilon = 0 then begin
    epsilon := min(abs(a), abs(b));
    if epsilon < 1 then epsilon := 1;
    epsilon := epsilon * 1e-12
  end;
  result := abs(a / 2 - b / 2) <= epsilon / 2
end;

function comparevalue(a, b: integer): TValueRelationship;
begin
  result := ord(a > b) - ord(a < b)
end;

function comparevalue(a, b: cardinal): TValueRelationship;
begin
  result := ord(a > b) - ord(a < b)
end;

function comparevalue(a, b: int64): TValueRelationship;
begin
  result := ord(a > b) - ord(a < b)
end;

function comparevalue(a, b: qword): TValueRelationship;
begin
  result := ord(a > b) - ord(a < b)
end;

function comparevalue(a, b: single; epsilon: single): TValueRelationship;
begin
  if abs(a / 2 - b / 2) <= epsilon / 2 then result := 0 else result := ord(a > b) - ord(a < b)
end;

function comparevalue(a, b: double; epsilon: double): TValueRelationship;
begin
  if abs(a / 2 - b / 2) <= epsilon / 2 then result := 0 else result := ord(a > b) - ord(a < b)
end;

procedure divmod(dividend, divisor: integer; out quotient, remainder: integer);
begin
  quotient := dividend div divisor;
  remainder := dividend - dividend div divisor * divisor
end;

procedure divmod(dividend, divisor: cardinal; out quotient, remainder: cardinal);
begin
  quotient := dividend div divisor;
  remainder := dividend - dividend div divisor * divisor
end;

procedure divmod(dividend: integer; divisor: word; out quotient, remainder: word);
begin
  quotient := dividend div divisor;
  remainder := dividend - dividend div divisor * divisor
end;

procedure divmod(dividend: integer; divisor: word; out quotient, remainder: smallint);
begin
  quotient := dividend div divisor;
  remainder := dividend - dividend div divisor * divisor
end;

procedure divmod(dividend, divisor: int64; out quotient, remainder: int64);
begin
  quotient := dividend div divisor;
  remainder := dividend - dividend div divisor * divisor
end;

procedure divmod(dividend, divisor: qword; out quotient, remainder: qword);
begin
  quotient := dividend div divisor;
  remainder := dividend - dividend div divisor * divisor
end;

function randomrange(a, b: integer): integer;
begin
  result := min(a, b) + random(abs(a - b))
end;

function randomrange(a, b: int64): int64;
begin
  result := min(a, b) + random(abs(a - b))
end;

{ By the method of Box and Muller. }
function randg(average, deviation: single): single;
var radius, angle: single;
begin
  radius := 1 - random;
  angle := random;
  result := average + deviation * sqrt(-2 * ln(radius)) * cos(6.2831853071795864769 * angle)
end;

function randg(average, deviation: double): double;
var radius, angle: double;
begin
  radius := 1 - random;
  angle := random;
  result := average + deviation * sqrt(-2 * ln(radius)) * cos(6.2831853071795864769 * angle)
end;

{ `**` on integers. }
function integer_power(base, exponent: integer): integer;
begin
  if exponent < 0 then
    if (base < -1) or (base > 1) then exit(0)
    else base := 1 div base;
  result := 1;
  repeat
    if odd(exponent) then result := result * base;
    exponent := exponent div 2;
    if exponent <> 0 then base := base * base
  until exponent = 0
end;

function integer_power(base, exponent: int64): int64;
begin
  if exponent < 0 then
    if (base < -1) or (base > 1) then exit(0)
    else base := 1 div base;
  result := 1;
  repeat
    if odd(exponent) then result := result * base;
    exponent := exponent div 2;
    if exponent <> 0 then base := base * base
  until exponent = 0
end;

function floor64(x: single): int64;
var whole: single;
begin
  whole := int(x);
  if whole > x then whole := whole - 1;
  result := trunc(whole)
end;

function floor64(x: double): int64;
var whole: double;
begin
  whole := int(x);
  if whole > x then whole := whole - 1;
  result := trunc(whole)
end;

function ceil64(x: single): int64;
var whole: single;
begin
  whole := int(x);
  if whole < x then whole := whole + 1;
  result := trunc(whole)
end;

function ceil64(x: double): int64;
var whole: double;
begin
  whole := int(x);
  if whole < x then whole := whole + 1;
  result := trunc(whole)
end;

{ The odd step comes first, so that only the last can round. }
function ldexp(x: single; exponent: integer): single;
var step: integer;
begin
  result := x;
  exponent := min(max(exponent, -300), 300);
  while exponent <> 0 do begin
    step := exponent - exponent div 100 * 100;
    if step = 0 then step := 100 * sign(exponent);
    result := result * single_of_bits((step + 127) shl 23);
    exponent := exponent - step
  end
end;

function ldexp(x: double; exponent: integer): double;
var step: integer;
begin
  result := x;
  exponent := min(max(exponent, -2200), 2200);
  while exponent <> 0 do begin
    step := exponent - exponent div 1000 * 1000;
    if step = 0 then step := 1000 * sign(exponent);
    result := result * double_of_bits(0, (step + 1023) shl 20);
    exponent := exponent - step
  end
end;

procedure frexp(x: single; out mantissa: single; out exponent: integer);
begin
  mantissa := x;
  exponent := 0;
  if (x = 0) or (cardinal(x) and $7f800000 = $7f800000) then exit;
  if cardinal(x) and $7f800000 = 0 then begin
    x := x * 16777216;
    exponent := -24
  end;
  exponent := exponent + integer((cardinal(x) shr 23) and 255) - 126;
  mantissa := single_of_bits(cardinal(x) and $807fffff or $3f000000)
end;

procedure frexp(x: double; out mantissa: double; out exponent: integer);
begin
  mantissa := x;
  exponent := 0;
  if (x = 0) or (high_bits(x) and $7ff00000 = $7ff00000) then exit;
  if high_bits(x) and $7ff00000 = 0 then begin
    x := x * 1073741824 * 1073741824;
    exponent := -60
  end;
  exponent := exponent + integer((high_bits(x) shr 20) and 2047) - 1022;
  mantissa := double_of_bits(low_bits(x), high_bits(x) and $800fffff or $3fe00000)
end;

function fmod(a, b: single): single;
begin
  result := a - b * int(a / b)
end;

function fmod(a, b: double): double;
begin
  result := a - b * int(a / b)
end;

{ Powers and logarithms are worked out in pairs, which have twice the digits, and rounded once. So a result that
  the type can hold, such as that of `log10(1000)`, is exact. }

type
  { The sum of the two, where `high` is that sum rounded. }
  single_pair = record high, low: single end;
  double_pair = record high, low: double end;

const
  single_ln2: single_pair = (high: 0.693147182; low: -1.90465421e-09);
  double_ln2: double_pair = (high: 0.69314718055994529; low: 2.3190468138462996e-17);
  single_ln10: single_pair = (high: 2.30258512; low: -3.19754356e-08);
  double_ln10: double_pair = (high: 2.3025850929940459; low: -2.1707562233822494e-16);

{ `large` is no smaller than `small`, or is zero. }
procedure set_pair(out a: single_pair; large, small: single);
begin
  a.high := large + small;
  a.low := small - (a.high - large)
end;

procedure set_pair(out a: double_pair; large, small: double);
begin
  a.high := large + small;
  a.low := small - (a.high - large)
end;

procedure add(var a: single_pair; high, low: single);
var total, part: single;
begin
  total := a.high + high;
  part := total - a.high;
  set_pair(a, total, (a.high - (total - part)) + (high - part) + (a.low + low))
end;

procedure add(var a: double_pair; high, low: double);
var total, part: double;
begin
  total := a.high + high;
  part := total - a.high;
  set_pair(a, total, (a.high - (total - part)) + (high - part) + (a.low + low))
end;

{ Dekker's product: each factor is split in two halves, whose products are exact. }
procedure multiply(var a: single_pair; high, low: single);
var x, y, product: single;
begin
  x := a.high * 4097;
  x := x - (x - a.high);
  y := high * 4097;
  y := y - (y - high);
  product := a.high * high;
  low := a.high * low + a.low * high;
  set_pair(a, product, x * y - product + x * (high - y) + (a.high - x) * y + (a.high - x) * (high - y) + low)
end;

procedure multiply(var a: double_pair; high, low: double);
var x, y, product: double;
begin
  x := a.high * 134217729;
  x := x - (x - a.high);
  y := high * 134217729;
  y := y - (y - high);
  product := a.high * high;
  low := a.high * low + a.low * high;
  set_pair(a, product, x * y - product + x * (high - y) + (a.high - x) * y + (a.high - x) * (high - y) + low)
end;

procedure divide(var a: single_pair; high, low: single);
var quotient: single; back: single_pair;
begin
  quotient := a.high / high;
  back.high := high;
  back.low := low;
  multiply(back, quotient, 0);
  set_pair(a, quotient, ((a.high - back.high) + (a.low - back.low)) / high)
end;

procedure divide(var a: double_pair; high, low: double);
var quotient: double; back: double_pair;
begin
  quotient := a.high / high;
  back.high := high;
  back.low := low;
  multiply(back, quotient, 0);
  set_pair(a, quotient, ((a.high - back.high) + (a.low - back.low)) / high)
end;

{ Takes a power of two out of a positive number, and leaves it between the roots of a half and of two. }
function take_twos(var x: single): integer;
begin
  frexp(x, x, result);
  if x < 0.7071 then begin
    x := x * 2;
    dec(result)
  end
end;

function take_twos(var x: double): integer;
begin
  frexp(x, x, result);
  if x < 0.7071 then begin
    x := x * 2;
    dec(result)
  end
end;

{ With s = (x - 1) / (x + 1), ln x is 2 s (1 + s^2 / 3 + s^4 / 5 + ...). Only the first terms need pairs. }
procedure set_ln(out a: single_pair; x: single);
var s, term: single_pair; twos, n: integer;
begin
  { This traps as `ln` does. }
  if not (x > 0) then x := ln(x);
  twos := take_twos(x);
  set_pair(term, 1, 0);
  add(term, x, 0);
  set_pair(s, x - 1, 0);
  divide(s, term.high, term.low);
  x := 0;
  for n := 6 downto 3 do x := (x * sqr(s.high) * (2 * n + 1) + 1) / (2 * n + 1);
  set_pair(a, x, 0);
  for n := 2 downto 0 do begin
    multiply(a, s.high, s.low);
    multiply(a, s.high, s.low);
    set_pair(term, 1, 0);
    divide(term, 2 * n + 1, 0);
    add(a, term.high, term.low)
  end;
  multiply(a, 2 * s.high, 2 * s.low);
  term := single_ln2;
  multiply(term, twos, 0);
  add(a, term.high, term.low)
end;

procedure set_ln(out a: double_pair; x: double);
var s, term: double_pair; twos, n: integer;
begin
  { This traps as `ln` does. }
  if not (x > 0) then x := ln(x);
  twos := take_twos(x);
  set_pair(term, 1, 0);
  add(term, x, 0);
  set_pair(s, x - 1, 0);
  divide(s, term.high, term.low);
  x := 0;
  for n := 13 downto 3 do x := (x * sqr(s.high) * (2 * n + 1) + 1) / (2 * n + 1);
  set_pair(a, x, 0);
  for n := 2 downto 0 do begin
    multiply(a, s.high, s.low);
    multiply(a, s.high, s.low);
    set_pair(term, 1, 0);
    divide(term, 2 * n + 1, 0);
    add(a, term.high, term.low)
  end;
  multiply(a, 2 * s.high, 2 * s.low);
  term := double_ln2;
  multiply(term, twos, 0);
  add(a, term.high, term.low)
end;

{ Takes out a multiple of ln 2, and sums the series 1 + a (1 + a / 2 (1 + ...)) of the rest. }
function exp_of_pair(var a: single_pair): single;
var series: single_pair; twos, n: integer;
begin
  if abs(a.high) > 110 then exit(exp(a.high));
  twos := round(a.high / single_ln2.high);
  series := single_ln2;
  multiply(series, -twos, 0);
  add(a, series.high, series.low);
  result := 1;
  for n := 9 downto 4 do result := 1 + result * a.high / n;
  set_pair(series, result, 0);
  for n := 3 downto 1 do begin
    multiply(series, a.high, a.low);
    if n > 1 then divide(series, n, 0);
    add(series, 1, 0)
  end;
  result := ldexp(series.high, twos)
end;

function exp_of_pair(var a: double_pair): double;
var series: double_pair; twos, n: integer;
begin
  if abs(a.high) > 750 then exit(exp(a.high));
  twos := round(a.high / double_ln2.high);
  series := double_ln2;
  multiply(series, -twos, 0);
  add(a, series.high, series.low);
  result := 1;
  for n := 16 downto 4 do result := 1 + result * a.high / n;
  set_pair(series, result, 0);
  for n := 3 downto 1 do begin
    multiply(series, a.high, a.low);
    if n > 1 then divide(series, n, 0);
    add(series, 1, 0)
  end;
  result := ldexp(series.high, twos)
end;

{ For a positive base. Products of whole numbers are exact while they are small. Any other power is found by squaring:
  without its power of two, the base cannot overflow at such an exponent. }
function small_power(base: single; exponent: integer): single;
var a, square: single_pair; twos, rest: integer;
begin
  if (exponent >= 0) and (base < 1e9) and (int(base) = base) then begin
    result := 1;
    rest := exponent;
    while (rest > 0) and (result < 16777216.0) do begin
      result := result * base;
      dec(rest)
    end;
    if result < 16777216.0 then exit
  end;
  twos := take_twos(base) * exponent;
  set_pair(a, 1, 0);
  set_pair(square, base, 0);
  rest := abs(exponent);
  while rest > 0 do begin
    if odd(rest) then multiply(a, square.high, square.low);
    rest := rest shr 1;
    if rest > 0 then multiply(square, square.high, square.low)
  end;
  if exponent < 0 then begin
    square := a;
    set_pair(a, 1, 0);
    divide(a, square.high, square.low)
  end;
  result := ldexp(a.high, twos)
end;

function small_power(base: double; exponent: integer): double;
var a, square: double_pair; twos, rest: integer;
begin
  if (exponent >= 0) and (base < 1e9) and (int(base) = base) then begin
    result := 1;
    rest := exponent;
    while (rest > 0) and (result < 9007199254740992.0) do begin
      result := result * base;
      dec(rest)
    end;
    if result < 9007199254740992.0 then exit
  end;
  twos := take_twos(base) * exponent;
  set_pair(a, 1, 0);
  set_pair(square, base, 0);
  rest := abs(exponent);
  while rest > 0 do begin
    if odd(rest) then multiply(a, square.high, square.low);
    rest := rest shr 1;
    if rest > 0 then multiply(square, square.high, square.low)
  end;
  if exponent < 0 then begin
    square := a;
    set_pair(a, 1, 0);
    divide(a, square.high, square.low)
  end;
  result := ldexp(a.high, twos)
end;

function power(base, exponent: single): single;
var a: single_pair; is_whole: boolean;
begin
  if exponent = 2 then exit(base * base);
  if (exponent = 0) or (base = 1) then exit(1);
  if base = 0 then
    if exponent > 0 then exit(0) else exit(1 / base);
  is_whole := frac(exponent) = 0;
  if (base < 0) and not is_whole then range_error('value out of range: `power` of a negative base needs a whole exponent');
  if exponent = 0.5 then exit(sqrt(base));
  if is_whole and (abs(exponent) <= 128) then result := small_power(abs(base), trunc(exponent))
  else begin
    set_ln(a, abs(base));
    { Any larger exponent gives zero or overflows just the same. }
    if abs(exponent) > 1e20 then multiply(a, sign(exponent) * 1e20, 0) else multiply(a, exponent, 0);
    result := exp_of_pair(a)
  end;
  if (base < 0) and (frac(exponent / 2) <> 0) then result := -result
end;

function power(base, exponent: double): double;
var a: double_pair; is_whole: boolean;
begin
  if exponent = 2 then exit(base * base);
  if (exponent = 0) or (base = 1) then exit(1);
  if base = 0 then
    if exponent > 0 then exit(0) else exit(1 / base);
  is_whole := frac(exponent) = 0;
  if (base < 0) and not is_whole then range_error('value out of range: `power` of a negative base needs a whole exponent');
  if exponent = 0.5 then exit(sqrt(base));
  if is_whole and (abs(exponent) <= 1024) then result := small_power(abs(base), trunc(exponent))
  else begin
    set_ln(a, abs(base));
    { Any larger exponent gives zero or overflows just the same. }
    if abs(exponent) > 1e20 then multiply(a, sign(exponent) * 1e20, 0) else multiply(a, exponent, 0);
    result := exp_of_pair(a)
  end;
  if (base < 0) and (frac(exponent / 2) <> 0) then result := -result
end;

function intpower(base: single; exponent: integer): single;
var whole: single;
begin
  whole := exponent;
  result := power(abs(base), whole);
  if (base < 0) and odd(exponent) then result := -result
end;

function intpower(base: double; exponent: integer): double;
var whole: double;
begin
  whole := exponent;
  result := power(abs(base), whole);
  if (base < 0) and odd(exponent) then result := -result
end;

{ The logarithm of a whole number is not rounded up to a whole number, so that `trunc` of it counts digits. }
function logarithm(x: single; const ln_base: single_pair): single;
var a: single_pair;
begin
  set_ln(a, x);
  divide(a, ln_base.high, ln_base.low);
  result := a.high;
  if (result > 0) and (a.low < -1e-10 * result) and (x < 16777216.0) and (frac(result) = 0) and (frac(x) = 0) then
    result := result * 0.99999994
end;

function logarithm(x: double; const ln_base: double_pair): double;
var a: double_pair;
begin
  set_ln(a, x);
  divide(a, ln_base.high, ln_base.low);
  result := a.high;
  if (result > 0) and (a.low < -1e-19 * result) and (x < 9007199254740992.0) and (frac(result) = 0) and (frac(x) = 0) then
    result := result * 0.99999999999999989
end;

function log10(x: single): single;
begin
  result := logarithm(x, single_ln10)
end;

function log10(x: double): double;
begin
  result := logarithm(x, double_ln10)
end;

function log2(x: single): single;
begin
  result := logarithm(x, single_ln2)
end;

function log2(x: double): double;
begin
  result := logarithm(x, double_ln2)
end;

function logn(base, x: single): single;
var ln_base: single_pair;
begin
  set_ln(ln_base, base);
  result := logarithm(x, ln_base)
end;

function logn(base, x: double): double;
var ln_base: double_pair;
begin
  set_ln(ln_base, base);
  result := logarithm(x, ln_base)
end;

{ The quotient makes up for what the sum lost. }
function lnxp1(x: single): single;
var total: single;
begin
  total := 1 + x;
  if total = 1 then result := x else result := ln(total) * (x / (total - 1))
end;

function lnxp1(x: double): double;
var total: double;
begin
  total := 1 + x;
  if total = 1 then result := x else result := ln(total) * (x / (total - 1))
end;

function hypot(x, y: single): single;
var larger: single;
begin
  larger := max(abs(x), abs(y));
  if larger = 0 then result := 0
  else if (larger < 1e18) and (larger > 1e-18) then result := sqrt(x * x + y * y)
  else result := larger * sqrt(sqr(x / larger) + sqr(y / larger))
end;

function hypot(x, y: double): double;
var larger: double;
begin
  larger := max(abs(x), abs(y));
  if larger = 0 then result := 0
  else if (larger < 1e150) and (larger > 1e-150) then result := sqrt(x * x + y * y)
  else result := larger * sqrt(sqr(x / larger) + sqr(y / larger))
end;

{ To a multiple of ten to the `place`. A half goes to the even one, or else away from zero. }
function rounded(x: single; place: integer; ties_to_even: boolean): single;
var scale: single;
begin
  if (place < -37) or (place > 37) then range_error('value out of range: the place {i} to round to is not in -37..37', place);
  scale := 10;
  scale := small_power(scale, abs(place));
  if (place <= 0) and (abs(x) >= 16777216.0 / scale) then exit(x);
  if place < 0 then x := x * scale else x := x / scale;
  result := int(x);
  x := x - result;
  if (abs(x) > 0.5) or (abs(x) = 0.5) and not (ties_to_even and (frac(result / 2) = 0)) then result := result + sign(x);
  if place < 0 then result := result / scale else result := result * scale
end;

function rounded(x: double; place: integer; ties_to_even: boolean): double;
var scale: double;
begin
  if (place < -37) or (place > 37) then range_error('value out of range: the place {i} to round to is not in -37..37', place);
  scale := 10;
  scale := small_power(scale, abs(place));
  if (place <= 0) and (abs(x) >= 9007199254740992.0 / scale) then exit(x);
  if place < 0 then x := x * scale else x := x / scale;
  result := int(x);
  x := x - result;
  if (abs(x) > 0.5) or (abs(x) = 0.5) and not (ties_to_even and (frac(result / 2) = 0)) then result := result + sign(x);
  if place < 0 then result := result / scale else result := result * scale
end;

function roundto(x: single; place: integer): single;
begin
  result := rounded(x, place, true)
end;

function roundto(x: double; place: integer): double;
begin
  result := rounded(x, place, true)
end;

function simpleroundto(x: single; place: integer): single;
begin
  result := rounded(x, place, false)
end;

function simpleroundto(x: double; place: integer): double;
begin
  result := rounded(x, place, false)
end;

function degtorad(x: single): single;
begin
  result := x * 0.017453292519943295769
end;

function degtorad(x: double): double;
begin
  result := x * 0.017453292519943295769
end;

function radtodeg(x: single): single;
begin
  result := x * 57.295779513082320877
end;

function radtodeg(x: double): double;
begin
  result := x * 57.295779513082320877
end;

function degtograd(x: single): single;
begin
  result := x / 9 * 10
end;

function degtograd(x: double): double;
begin
  result := x / 9 * 10
end;

function gradtodeg(x: single): single;
begin
  result := x / 10 * 9
end;

function gradtodeg(x: double): double;
begin
  result := x / 10 * 9
end;

function radtograd(x: single): single;
begin
  result := x * 63.661977236758134308
end;

function radtograd(x: double): double;
begin
  result := x * 63.661977236758134308
end;

function gradtorad(x: single): single;
begin
  result := x * 0.015707963267948966192
end;

function gradtorad(x: double): double;
begin
  result := x * 0.015707963267948966192
end;

function radtocycle(x: single): single;
begin
  result := x / 6.2831853071795864769
end;

function radtocycle(x: double): double;
begin
  result := x / 6.2831853071795864769
end;

function cycletorad(x: single): single;
begin
  result := x * 6.2831853071795864769
end;

function cycletorad(x: double): double;
begin
  result := x * 6.2831853071795864769
end;

function degnormalize(x: single): single;
begin
  result := x - 360 * int(x / 360);
  if result < 0 then result := result + 360
end;

function degnormalize(x: double): double;
begin
  result := x - 360 * int(x / 360);
  if result < 0 then result := result + 360
end;

procedure sincos(x: single; out sine, cosine: single);
begin
  sine := sin(x);
  cosine := cos(x)
end;

procedure sincos(x: double; out sine, cosine: double);
begin
  sine := sin(x);
  cosine := cos(x)
end;

function tan(x: single): single;
begin
  result := sin(x) / cos(x)
end;

function tan(x: double): double;
begin
  result := sin(x) / cos(x)
end;

function cot(x: single): single;
begin
  result := cos(x) / sin(x)
end;

function cot(x: double): double;
begin
  result := cos(x) / sin(x)
end;

function cotan(x: single): single;
begin
  result := cot(x)
end;

function cotan(x: double): double;
begin
  result := cot(x)
end;

function sec(x: single): single;
begin
  result := 1 / cos(x)
end;

function sec(x: double): double;
begin
  result := 1 / cos(x)
end;

function csc(x: single): single;
begin
  result := 1 / sin(x)
end;

function csc(x: double): double;
begin
  result := 1 / sin(x)
end;

{ The quotient is at most 1, so it cannot overflow. }
function arctan2(y, x: single): single;
begin
  if abs(y) > abs(x) then result := 1.5707963267948966192 - arctan(x / abs(y))
  else if x = 0 then result := 0
  else if x > 0 then result := arctan(abs(y) / x)
  else result := 3.1415926535897932385 + arctan(abs(y) / x);
  if cardinal(y) shr 31 = 1 then result := -result
end;

function arctan2(y, x: double): double;
begin
  if abs(y) > abs(x) then result := 1.5707963267948966192 - arctan(x / abs(y))
  else if x = 0 then result := 0
  else if x > 0 then result := arctan(abs(y) / x)
  else result := 3.1415926535897932385 + arctan(abs(y) / x);
  if high_bits(y) shr 31 = 1 then result := -result
end;

function arcsin(x: single): single;
begin
  if abs(x) > 1 then range_error('value out of range: `arcsin` needs a number from -1 to 1');
  result := arctan2(x, sqrt((1 - x) * (1 + x)))
end;

function arcsin(x: double): double;
begin
  if abs(x) > 1 then range_error('value out of range: `arcsin` needs a number from -1 to 1');
  result := arctan2(x, sqrt((1 - x) * (1 + x)))
end;

function arccos(x: single): single;
begin
  if abs(x) > 1 then range_error('value out of range: `arccos` needs a number from -1 to 1');
  result := arctan2(sqrt((1 - x) * (1 + x)), x)
end;

function arccos(x: double): double;
begin
  if abs(x) > 1 then range_error('value out of range: `arccos` needs a number from -1 to 1');
  result := arctan2(sqrt((1 - x) * (1 + x)), x)
end;

{ e^x - 1, for a moderate x. The quotient makes up for the rounding of e^x. }
function exp_less_one(x: single): single;
begin
  result := exp(x);
  if result = 1 then result := x else if x > 1 then result := result - 1 else result := (result - 1) * (x / ln(result))
end;

function exp_less_one(x: double): double;
begin
  result := exp(x);
  if result = 1 then result := x else if x > 1 then result := result - 1 else result := (result - 1) * (x / ln(result))
end;

{ Half of e^x, which may fit where e^x does not. }
function half_exp(x: single): single;
begin
  result := exp(x / 2);
  result := result / 2 * result
end;

function half_exp(x: double): double;
begin
  result := exp(x / 2);
  result := result / 2 * result
end;

function sinh(x: single): single;
begin
  if abs(x) > 10 then result := half_exp(abs(x))
  else begin
    result := exp_less_one(abs(x));
    result := (result + result / (result + 1)) / 2
  end;
  if x < 0 then result := -result
end;

function sinh(x: double): double;
begin
  if abs(x) > 20 then result := half_exp(abs(x))
  else begin
    result := exp_less_one(abs(x));
    result := (result + result / (result + 1)) / 2
  end;
  if x < 0 then result := -result
end;

function cosh(x: single): single;
begin
  if abs(x) > 10 then exit(half_exp(abs(x)));
  result := exp(abs(x));
  result := (result + 1 / result) / 2
end;

function cosh(x: double): double;
begin
  if abs(x) > 20 then exit(half_exp(abs(x)));
  result := exp(abs(x));
  result := (result + 1 / result) / 2
end;

function tanh(x: single): single;
begin
  if abs(x) > 10 then exit(sign(x));
  result := exp_less_one(2 * abs(x));
  result := result / (result + 2);
  if x < 0 then result := -result
end;

function tanh(x: double): double;
begin
  if abs(x) > 20 then exit(sign(x));
  result := exp_less_one(2 * abs(x));
  result := result / (result + 2);
  if x < 0 then result := -result
end;

function arcsinh(x: single): single;
begin
  if abs(x) > 1e9 then result := ln(abs(x)) + single_ln2.high
  else result := lnxp1(abs(x) + x * x / (1 + sqrt(1 + x * x)));
  if x < 0 then result := -result
end;

function arcsinh(x: double): double;
begin
  if abs(x) > 1e9 then result := ln(abs(x)) + double_ln2.high
  else result := lnxp1(abs(x) + x * x / (1 + sqrt(1 + x * x)));
  if x < 0 then result := -result
end;

function arccosh(x: single): single;
begin
  if x < 1 then range_error('value out of range: `arccosh` needs a number of at least 1');
  if x > 1e9 then result := ln(x) + single_ln2.high else result := lnxp1(x - 1 + sqrt((x - 1) * (x + 1)))
end;

function arccosh(x: double): double;
begin
  if x < 1 then range_error('value out of range: `arccosh` needs a number of at least 1');
  if x > 1e9 then result := ln(x) + double_ln2.high else result := lnxp1(x - 1 + sqrt((x - 1) * (x + 1)))
end;

function arctanh(x: single): single;
begin
  if abs(x) >= 1 then range_error('value out of range: `arctanh` needs a number between -1 and 1');
  result := lnxp1(2 * abs(x) / (1 - abs(x))) / 2;
  if x < 0 then result := -result
end;

function arctanh(x: double): double;
begin
  if abs(x) >= 1 then range_error('value out of range: `arctanh` needs a number between -1 and 1');
  result := lnxp1(2 * abs(x) / (1 - abs(x))) / 2;
  if x < 0 then result := -result
end;

procedure need_elements(count: integer);
begin
  if count = 0 then range_error('value out of range: an empty array has no mean, no least and no greatest element')
end;

function sum(const data: array of single): single;
var total: single_pair; i: integer;
begin
  set_pair(total, 0, 0);
  for i := 0 to high(data) do add(total, data[i], 0);
  result := total.high
end;

function sum(const data: array of double): double;
var total: double_pair; i: integer;
begin
  set_pair(total, 0, 0);
  for i := 0 to high(data) do add(total, data[i], 0);
  result := total.high
end;

function sumint(const data: array of integer): integer;
var i: integer;
begin
  result := 0;
  for i := 0 to high(data) do result := result + data[i]
end;

function sumint(const data: array of cardinal): cardinal;
var i: integer;
begin
  result := 0;
  for i := 0 to high(data) do result := result + data[i]
end;

function sumint(const data: array of int64): int64;
var i: integer;
begin
  result := 0;
  for i := 0 to high(data) do result := result + data[i]
end;

function mean(const data: array of single): single;
begin
  need_elements(length(data));
  result := sum(data) / length(data)
end;

function mean(const data: array of double): double;
begin
  need_elements(length(data));
  result := sum(data) / length(data)
end;

function mean(const data: array of integer): double;
var i: integer;
begin
  need_elements(length(data));
  result := 0;
  for i := 0 to high(data) do result := result + data[i];
  result := result / length(data)
end;

function mean(const data: array of cardinal): double;
var i: integer;
begin
  need_elements(length(data));
  result := 0;
  for i := 0 to high(data) do result := result + data[i];
  result := result / length(data)
end;

function mean(const data: array of int64): double;
var i: integer;
begin
  need_elements(length(data));
  result := 0;
  for i := 0 to high(data) do result := result + data[i];
  result := result / length(data)
end;

function squares_about(const data: array of single; centre: single): single;
var total: single_pair; i: integer;
begin
  set_pair(total, 0, 0);
  for i := 0 to high(data) do add(total, sqr(data[i] - centre), 0);
  result := total.high
end;

function squares_about(const data: array of double; centre: double): double;
var total: double_pair; i: integer;
begin
  set_pair(total, 0, 0);
  for i := 0 to high(data) do add(total, sqr(data[i] - centre), 0);
  result := total.high
end;

function sumofsquares(const data: array of single): single;
begin
  result := squares_about(data, 0)
end;

function sumofsquares(const data: array of double): double;
begin
  result := squares_about(data, 0)
end;

function variance(const data: array of single): single;
begin
  result := squares_about(data, mean(data)) / max(length(data) - 1, 1)
end;

function variance(const data: array of double): double;
begin
  result := squares_about(data, mean(data)) / max(length(data) - 1, 1)
end;

function popnvariance(const data: array of single): single;
begin
  result := squares_about(data, mean(data)) / length(data)
end;

function popnvariance(const data: array of double): double;
begin
  result := squares_about(data, mean(data)) / length(data)
end;

function stddev(const data: array of single): single;
begin
  result := sqrt(variance(data))
end;

function stddev(const data: array of double): double;
begin
  result := sqrt(variance(data))
end;

function popnstddev(const data: array of single): single;
begin
  result := sqrt(popnvariance(data))
end;

function popnstddev(const data: array of double): double;
begin
  result := sqrt(popnvariance(data))
end;

function totalvariance(const data: array of single): single;
begin
  result := squares_about(data, mean(data))
end;

function totalvariance(const data: array of double): double;
begin
  result := squares_about(data, mean(data))
end;

function norm(const data: array of single): single;
begin
  result := sqrt(sumofsquares(data))
end;

function norm(const data: array of double): double;
begin
  result := sqrt(sumofsquares(data))
end;

procedure meanandstddev(const data: array of single; out average, deviation: single);
begin
  average := mean(data);
  deviation := stddev(data)
end;

procedure meanandstddev(const data: array of double; out average, deviation: double);
begin
  average := mean(data);
  deviation := stddev(data)
end;

procedure sumsandsquares(const data: array of single; out total, squares: single);
begin
  total := sum(data);
  squares := sumofsquares(data)
end;

procedure sumsandsquares(const data: array of double; out total, squares: double);
begin
  total := sum(data);
  squares := sumofsquares(data)
end;

function minvalue(const data: array of integer): integer;
var i: integer;
begin
  need_elements(length(data));
  result := data[0];
  for i := 1 to high(data) do
    if data[i] < result then result := data[i]
end;

function minvalue(const data: array of cardinal): cardinal;
var i: integer;
begin
  need_elements(length(data));
  result := data[0];
  for i := 1 to high(data) do
    if data[i] < result then result := data[i]
end;

function minvalue(const data: array of int64): int64;
var i: integer;
begin
  need_elements(length(data));
  result := data[0];
  for i := 1 to high(data) do
    if data[i] < result then result := data[i]
end;

function minvalue(const data: array of single): single;
var i: integer;
begin
  need_elements(length(data));
  result := data[0];
  for i := 1 to high(data) do
    if data[i] < result then result := data[i]
end;

function minvalue(const data: array of double): double;
var i: integer;
begin
  need_elements(length(data));
  result := data[0];
  for i := 1 to high(data) do
    if data[i] < result then result := data[i]
end;

function minintvalue(const data: array of integer): integer;
begin
  result := minvalue(data)
end;

function maxvalue(const data: array of integer): integer;
var i: integer;
begin
  need_elements(length(data));
  result := data[0];
  for i := 1 to high(data) do
    if data[i] > result then result := data[i]
end;

function maxvalue(const data: array of cardinal): cardinal;
var i: integer;
begin
  need_elements(length(data));
  result := data[0];
  for i := 1 to high(data) do
    if data[i] > result then result := data[i]
end;

function maxvalue(const data: array of int64): int64;
var i: integer;
begin
  need_elements(length(data));
  result := data[0];
  for i := 1 to high(data) do
    if data[i] > result then result := data[i]
end;

function maxvalue(const data: array of single): single;
var i: integer;
begin
  need_elements(length(data));
  result := data[0];
  for i := 1 to high(data) do
    if data[i] > result then result := data[i]
end;

function maxvalue(const data: array of double): double;
var i: integer;
begin
  need_elements(length(data));
  result := data[0];
  for i := 1 to high(data) do
    if data[i] > result then result := data[i]
end;

function maxintvalue(const data: array of integer): integer;
begin
  result := maxvalue(data)
end;

end.
