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
