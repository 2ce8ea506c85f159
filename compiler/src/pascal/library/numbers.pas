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

function roldword(value: cardinal; distance: byte): cardinal;
begin
  result := (value shl distance) or (value shr (32 - distance))
end;

function rordword(value: cardinal; distance: byte): cardinal;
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
