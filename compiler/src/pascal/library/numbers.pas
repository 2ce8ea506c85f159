{ Arithmetic that the machine has no instruction for. }

function add_signed(left: cardinal; right: integer): cardinal;
begin
  result := left + cardinal(right);
  if (result < left) <> (right < 0) then overflow_error('integer overflow: {u} + {i}', left, right)
end;

function subtract_signed(left: cardinal; right: integer): cardinal;
begin
  result := left - cardinal(right);
  if (result > left) <> (right < 0) then overflow_error('integer overflow: {u} - {i}', left, right)
end;

{ -1, 0 or 1. }
function compare_signed(left: cardinal; right: integer): integer;
begin
  if (right < 0) or (left > cardinal(right)) then result := 1 else result := -ord(left < cardinal(right))
end;

function add_signed_long(left: qword; right: int64): qword;
begin
  result := left + qword(right);
  if (result < left) <> (right < 0) then overflow_error('integer overflow: the sum is no `qword`')
end;

function add_to_signed_long(left: int64; right: qword): qword;
begin
  result := add_signed_long(right, left)
end;

function subtract_signed_long(left: qword; right: int64): qword;
begin
  result := left - qword(right);
  if (result > left) <> (right < 0) then overflow_error('integer overflow: the difference is no `qword`')
end;

function compare_signed_long(left: qword; right: int64): integer;
begin
  if (right < 0) or (left > qword(right)) then result := 1 else result := -ord(left < qword(right))
end;

function compare_to_unsigned_long(left: int64; right: qword): integer;
begin
  result := -compare_signed_long(right, left)
end;

{ From 2 to the 23 up, every real is whole. }
function int(x: real): real;
begin
  if abs(x) >= 8388608 then result := x else result := trunc(x)
end;

function frac(x: real): real;
begin
  result := x - int(x)
end;

function floor(x: real): integer;
begin
  result := trunc(x);
  if result > x then result := result - 1
end;

function ceil(x: real): integer;
begin
  result := trunc(x);
  if result < x then result := result + 1
end;

function round_to_long(x: real): int64;
var small: integer;
begin
  if abs(x) >= 8388608 then exit(trunc(x));
  small := round(x);
  result := small
end;

{ These on doubles need no integers of 64 bits. }
{$push}{$Q+}
function int_double(x: double): double;
var fraction_bits: integer;
begin
  fraction_bits := 1075 - integer((high_bits(x) shr 20) and 2047);
  if fraction_bits <= 0 then result := x
  else if fraction_bits < 32 then result := double_of_bits(low_bits(x) shr fraction_bits shl fraction_bits, high_bits(x))
  else if fraction_bits > 52 then result := 0
  else result := double_of_bits(0, high_bits(x) shr (fraction_bits - 32) shl (fraction_bits - 32))
end;

function frac_double(x: double): double;
begin
  result := x - int_double(x)
end;

function floor_double(x: double): integer;
begin
  result := trunc(x);
  if result > x then result := result - 1
end;

function ceil_double(x: double): integer;
begin
  result := trunc(x);
  if result < x then result := result + 1
end;

function round_double(x: double): integer;
begin
  result := trunc(x);
  x := x - result;
  result := result + ord(x >= 0.5) - ord(x <= -0.5)
end;
{$pop}

function roldword(value: cardinal; distance: byte = 1): cardinal;
begin
  result := (value shl distance) or (value shr (32 - distance))
end;

function rordword(value: cardinal; distance: byte = 1): cardinal;
begin
  result := (value shr distance) or (value shl (32 - distance))
end;

var randseed: cardinal;

{ A counter that steps by the golden ratio, stirred so that every bit depends on all of its bits. }
function random_bits: cardinal;
begin
  randseed := randseed + 2654435769;
  result := (randseed xor (randseed shr 16)) * 569420461;
  result := (result xor (result shr 15)) * 1935289751;
  result := result xor (result shr 15)
end;

{ Draws again when the bits fall in the last, incomplete run of `count` values. }
function random_below(count: integer): integer;
var drawn: integer;
begin
  if count <= 0 then exit(0);
  repeat
    drawn := random_bits shr 1;
    result := drawn mod count
  until drawn - result <= maxint - (count - 1)
end;

function random_fraction: real;
begin
  result := (random_bits shr 8) / 16777216
end;

{ Likewise, with 63 bits. }
function random_long(count: int64): int64;
var drawn: int64;
begin
  if count <= maxint then exit(random_below(integer(max(count, 0))));
  repeat
    drawn := int64(random_bits shr 1) shl 32;
    drawn := drawn or random_bits;
    result := drawn mod count
  until drawn - result <= high(int64) - (count - 1)
end;
