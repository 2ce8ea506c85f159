{ `int64` and `qword` as text. All is done in halves of 32 bits. }

type halves = record low, high: cardinal end;

procedure negate_halves(var value: halves);
begin
  value.low := not value.low + 1;
  value.high := not value.high + cardinal(ord(value.low = 0))
end;

{ Multiplies, and adds `carry`; both are below 65536. Gives whether the result fits. }
function multiply_halves(var value: halves; factor, carry: cardinal): boolean;
begin
  carry := (value.low and $ffff) * factor + carry;
  value.low := (value.low shr 16) * factor + carry shr 16;
  result := value.high <= cardinal(not (value.low shr 16)) div factor;
  value.high := value.high * factor + value.low shr 16;
  value.low := value.low shl 16 or carry and $ffff
end;

procedure write_long(var f: stream; low, high: cardinal; unsigned: boolean; width: integer);
var groups: array[0..2] of integer; count: integer; rest: cardinal; negative: boolean;
begin
  negative := not unsigned and (integer(high) < 0);
  if negative then begin
    low := not low + 1;
    high := not high + cardinal(ord(low = 0))
  end;
  { Takes off four digits at a time, until an `integer` is left. }
  count := 0;
  while (high <> 0) or (integer(low) < 0) do begin
    rest := (high mod 10000) shl 16 or low shr 16;
    high := high div 10000;
    low := (rest mod 10000) shl 16 or low and $ffff;
    groups[count] := low mod 10000;
    low := (rest div 10000) shl 16 or low div 10000;
    count := count + 1
  end;
  if negative then low := not low + 1;
  write_integer(f, integer(low), false, max(width, 0) - 4 * count);
  for count := 4 * count - 1 downto 0 do
    put_char(f, chr(ord('0') + groups[count shr 2] div powers_of_ten[count and 3] mod 10))
end;

{ The digits after a sign. Any 64 bits of an `int64` may be given in a base other than ten. }
function scan_long(var f: stream; base: integer; negative, unsigned: boolean; var value: halves): scan_result;
begin
  result := no_digit;
  value.low := 0;
  value.high := 0;
  while digit_value(f.buffer) < base do begin
    if not multiply_halves(value, base, digit_value(f.buffer)) then exit(too_large);
    if unsigned then begin
      if negative and (value.low <> 0) then exit(too_large)
    end else if (base = 10) and (integer(value.high) < 0) then
      if not negative or (value.high shl 1 or value.low <> 0) then exit(too_large);
    result := scanned;
    advance(f)
  end;
  if negative then negate_halves(value)
end;

procedure read_long(var f: stream; unsigned: boolean; var value: halves);
var negative: boolean; outcome: scan_result;
begin
  negative := scan_sign(f);
  outcome := scan_long(f, 10, negative, unsigned, value);
  if outcome = no_digit then no_number(f);
  if outcome = too_large then input_error('bad input: the number does not fit its variable');
  if not is_iso and (f.buffer > ord(' ')) then f.last := f.buffer + touching
end;

procedure long_of_string(s: integer; unsigned: boolean; var fault: integer; var value: halves);
var f: stream; negative: boolean; base: integer;
begin
  open_reader(f, s);
  negative := scan_sign(f);
  base := scan_base(f, s);
  fault := fault_position(f, scan_long(f, base, negative, unsigned, value) = scanned);
  if fault <> 0 then begin
    value.low := 0;
    value.high := 0
  end
end;
