{ Doubles as text, correctly rounded, with integers of 32 bits only.

  Both ways, a decimal is multiplied by a power of two, and loses its last digits when it outgrows its limbs. It
  then never passes a number that the limbs can hold, so it stays on its side of the boundary between two roundings
  if there is room for that boundary. }

const
  double_infinity = $7ff00000;
  { Any more digits are written as zeros. }
  double_digits = 17;
  limb_base = 1000000000;
  { Six limbs keep 46 digits, so 179 steps lose less than 1e-42 of the value. No double is within 1e-39 of its own
    size above a decimal of 18 digits, and one that equals such a decimal loses nothing. }
  last_written_limb = 5;
  { Half way between two doubles there are at most 768 significant digits. }
  last_read_limb = 86;
  { Doubling makes 255 digits longer and that boundary shorter. One of the two always fits 410 digits. }
  last_string_limb = 47;

type
  { Goes with an array of limbs, each of nine digits and the highest first. The first is not zero. }
  long_decimal = record
    count: integer;
    { The power of ten that the highest of the first limb's nine digits stands for. }
    top: integer;
    { Whether a digit that was lost is not zero. }
    has_more: boolean
  end;
  written_decimal = record
    head: long_decimal;
    limbs: array[0..last_written_limb] of integer
  end;

{ Puts a limb before the others. }
procedure prepend_limb(var number: long_decimal; var limbs: array of integer; limb: integer);
var i: integer;
begin
  if number.count < length(limbs) then number.count := number.count + 1
  else if limbs[number.count - 1] <> 0 then number.has_more := true;
  for i := number.count - 1 downto 1 do limbs[i] := limbs[i - 1];
  limbs[0] := limb;
  number.top := number.top + 9
end;

{ Multiplies by two to the `power`. A limb is taken as five digits and four, so that no product overflows. }
procedure scale_limbs(var number: long_decimal; var limbs: array of integer; power: integer);
var i, factor, carry, lower: integer;
begin
  while power <> 0 do begin
    if power > 0 then begin
      i := min(power, 14);
      factor := 1 shl i
    end else begin
      { A half is five tenths. }
      i := max(power, -6);
      factor := powers_of_ten[-i] shr -i;
      number.top := number.top + i
    end;
    power := power - i;
    carry := 0;
    for i := number.count - 1 downto 0 do begin
      lower := limbs[i] mod 100000 * factor + carry;
      carry := limbs[i] div 100000 * factor + lower div 100000;
      limbs[i] := carry mod 10000 * 100000 + lower mod 100000;
      carry := carry div 10000
    end;
    if carry > 0 then prepend_limb(number, limbs, carry)
  end
end;

{ The digit that stands for ten to the `place`. }
function long_digit_at(var number: long_decimal; var limbs: array of integer; place: integer): integer;
begin
  if (place > number.top) or (place <= number.top - 9 * number.count) then exit(0);
  place := number.top - place;
  result := limbs[place div 9] div powers_of_ten[8 - place mod 9] mod 10
end;

{ The place of the first digit that is not zero; 0 for zero. }
function long_leading_place(var number: written_decimal): integer;
begin
  if number.head.count = 0 then exit(0);
  result := number.head.top - 8 + highest_digit(number.limbs[0])
end;

{ The magnitude of a double from 2^-14 up to 2^29, cut off somewhere below the digit of `place`, or after 19 digits or
  more. Gives false for any other. The fraction has three pieces of at most 22 bits, so each product with 1000 is exact. }
function expand_ordinary_double(var number: written_decimal; low, high: cardinal; place: integer): boolean;
var point, middle, limb: integer;
begin
  point := 1075 - 22 - integer((high shr 20) and 2047);
  if (point < 2) or (point > 44) then exit(false);
  high := (high and $fffff or $100000) shl 10 or low shr 22;
  middle := integer(low);
  if point <= 22 then low := 0
  else begin
    middle := integer(high);
    high := high shr 22;
    point := point - 22
  end;
  number.limbs[0] := high shr point;
  number.head.count := ord(number.limbs[0] <> 0);
  number.head.top := 9 * number.head.count - 1;
  repeat
    { This one moves up as digits come in, and shows when there are nine. }
    limb := 1;
    repeat
      low := (low and $3fffff) * 1000;
      middle := (middle and $3fffff) * 1000 + integer(low shr 22);
      high := (high and (1 shl point - 1)) * 1000 + cardinal(middle shr 22);
      limb := limb * 1000 + integer(high shr point)
    until limb >= limb_base;
    number.limbs[number.head.count] := limb - limb_base;
    number.head.count := number.head.count + 1;
    place := place + 9
  until (place >= 0) or (number.head.count = 3);
  result := true
end;

{ The magnitude of a finite double, with its digits down to that of `place`, or its first 18, at least. }
procedure expand_double(var number: written_decimal; low, high: cardinal; place: integer);
var power: integer; rest: cardinal;
begin
  if expand_ordinary_double(number, low, high, place) then exit;
  power := (high shr 20) and 2047;
  high := high and $fffff;
  if power = 0 then power := 1 else high := high + $100000;
  number.head.count := 0;
  number.head.top := -1;
  if high or low = 0 then exit;
  { Divides the 53 bits by 10000 twice and then by 10, which leaves at most seven digits. }
  rest := (high mod 10000) shl 16 or low shr 16;
  low := (rest mod 10000) shl 16 or low and $ffff;
  number.limbs[0] := low mod 10000;
  rest := (high div 10000) shl 16 or rest div 10000;
  low := (rest mod 10000) shl 16 or low div 10000;
  high := (rest div 10000) shl 16 or low div 10000;
  prepend_limb(number.head, number.limbs, number.limbs[0] + integer(low mod 10000 * 10000 + high mod 10 * 100000000));
  if high >= 10 then prepend_limb(number.head, number.limbs, high div 10);
  scale_limbs(number.head, number.limbs, power - 1075)
end;

{ Rounds to the digit of `place`, and clears the rest. A half goes away from zero. }
procedure round_limbs(var number: written_decimal; place: integer);
var i, scale: integer;
begin
  place := number.head.top - place + 1;
  { This now counts the digits that are kept. }
  if place >= 9 * number.head.count then exit;
  if place < 0 then begin
    number.head.count := 0;
    exit
  end;
  i := place div 9;
  number.head.count := i + 1;
  scale := powers_of_ten[9 - place mod 9];
  number.limbs[i] := (number.limbs[i] + scale shr 1) div scale * scale;
  while (i > 0) and (number.limbs[i] = limb_base) do begin
    number.limbs[i] := 0;
    i := i - 1;
    number.limbs[i] := number.limbs[i] + 1
  end;
  if number.limbs[0] = 0 then number.head.count := 0
  else if number.limbs[0] = limb_base then begin
    number.limbs[0] := 0;
    prepend_limb(number.head, number.limbs, 1)
  end
end;

{ So many digits, from that of `place` down. }
procedure write_limbs(var f: stream; var number: written_decimal; place, count: integer);
var run, limb: integer;
begin
  { From here on it counts the digits that come before, in the limbs. }
  place := number.head.top - place;
  while count > 0 do begin
    run := min(count, 9 - place mod 9);
    if (place < 0) or (place >= 9 * number.head.count) then limb := 0
    else limb := number.limbs[place div 9] div powers_of_ten[9 - place mod 9 - run];
    count := count - run;
    place := place + run;
    put_digits(f, limb, run)
  end
end;

procedure write_double_not_finite(var f: stream; low, high: cardinal; width: integer);
begin
  low := ord(high shl 12 or low <> 0);
  pad(f, 4 - integer(low), width);
  write_not_finite(f, high and $80000000 or low)
end;

procedure write_double_floating(var f: stream; low, high: cardinal; width: integer);
var number: written_decimal; decimals, exponent, units: integer;
begin
  if high and double_infinity = double_infinity then begin
    write_double_not_finite(f, low, high, width);
    exit
  end;
  decimals := min(max(width, 9) - 8, double_digits - 1);
  expand_double(number, low, high, lowest_ordinary_place - 1 - decimals);
  round_limbs(number, long_leading_place(number) - decimals);
  exponent := long_leading_place(number);
  if width > decimals + 8 then pad(f, decimals + 8, width);
  if number.head.count = 0 then units := 0 else units := number.limbs[0] div powers_of_ten[8 - number.head.top + exponent];
  write_units(f, (integer(high) < 0) and (units <> 0), units);
  write_limbs(f, number, exponent - 1, decimals);
  write_exponent(f, exponent, 3)
end;

procedure write_double_fixed(var f: stream; low, high: cardinal; width, decimals: integer);
var number: written_decimal; first: integer; negative: boolean;
begin
  if high and double_infinity = double_infinity then begin
    write_double_not_finite(f, low, high, width);
    exit
  end;
  decimals := max(decimals, 0);
  expand_double(number, low, high, -1 - decimals);
  { One limb after the point and at most one before it: the result cannot have more than 17 digits. }
  if (decimals <= 8) and (number.head.count in [1, 2]) and (number.head.top = 9 * number.head.count - 10) then begin
    first := number.head.count - 1;
    write_short(f, integer(high) < 0, number.limbs[0] * first, number.limbs[first], width, decimals);
    exit
  end;
  round_limbs(number, max(-decimals, long_leading_place(number) - double_digits + 1));
  negative := (integer(high) < 0) and (number.head.count > 0);
  first := max(long_leading_place(number), 0);
  if width > decimals then pad(f, ord(negative) + first + 1 + ord(decimals > 0), width - decimals);
  if negative then put_char(f, '-');
  write_limbs(f, number, first, first + 1);
  if decimals > 0 then put_char(f, '.');
  write_limbs(f, number, -1, decimals)
end;

{ Gives whether there was a digit. While a number is read, `count` is that of its digits and not of its limbs. }
function scan_limbs(var f: stream; var number: long_decimal; var limbs: array of integer; is_whole_part: boolean): boolean;
begin
  result := false;
  while f.buffer in [ord('0')..ord('9')] do begin
    if (number.count = 0) and (f.buffer = ord('0')) then number.top := number.top - ord(not is_whole_part)
    else begin
      number.top := number.top + ord(is_whole_part);
      if number.count < 9 * length(limbs) then begin
        if number.count mod 9 = 0 then limbs[number.count div 9] := 0;
        inc(limbs[number.count div 9], (f.buffer - ord('0')) * powers_of_ten[8 - number.count mod 9]);
        number.count := number.count + 1
      end else if f.buffer <> ord('0') then number.has_more := true
    end;
    result := true;
    advance(f)
  end
end;

{ The bits of the double nearest to a number that was read, or of infinity. A tie goes to the even one. }
procedure nearest_double(var number: long_decimal; var limbs: array of integer; var value: halves);
var power, place: integer;
begin
  value.low := 0;
  value.high := 0;
  if (number.count = 0) or (number.top < -324) then exit;
  if number.top > 308 then begin
    value.high := double_infinity;
    exit
  end;
  { 1701 / 512 is about the bits of a digit. The whole part gets 54 to 61 bits, or fewer if it is subnormal. }
  power := max((number.top + 512) * 1701 div 512 - 1701 - 54, -1075);
  scale_limbs(number, limbs, -power);
  for place := number.top downto 0 do multiply_halves(value, 10, long_digit_at(number, limbs, place));
  place := -1;
  while not number.has_more and (place > number.top - 9 * number.count) do begin
    number.has_more := long_digit_at(number, limbs, place) <> 0;
    place := place - 1
  end;
  { The last bit to go is the half. }
  place := 0;
  power := power - 1;
  repeat
    if place <> 0 then number.has_more := true;
    place := value.low and 1;
    value.low := value.low shr 1 or value.high shl 31;
    value.high := value.high shr 1;
    power := power + 1
  until value.high < $200000;
  if (place <> 0) and (number.has_more or odd(value.low)) then multiply_halves(value, 1, 1);
  { The leading bit adds one to the exponent, and so does a carry out of the fraction. }
  value.high := value.high + cardinal(power + 1075) shl 20
end;

function scan_double(var f: stream; var limbs: array of integer; var value: halves): scan_result;
var number: long_decimal; negative, has_digit: boolean;
begin
  negative := scan_sign(f);
  number.count := 0;
  number.top := -1;
  number.has_more := false;
  has_digit := scan_limbs(f, number, limbs, true);
  if (f.buffer = ord('.')) and (has_digit or not is_iso) then begin
    advance(f);
    has_digit := scan_limbs(f, number, limbs, false) or has_digit and not is_iso
  end;
  if not has_digit or not scan_exponent(f, number.top) then exit(no_digit);
  number.count := (number.count + 8) div 9;
  nearest_double(number, limbs, value);
  if value.high >= double_infinity then exit(too_large);
  value.high := value.high or (ord(negative) shl 31);
  result := scanned
end;

procedure read_double(var f: stream; var value: halves);
var limbs: array[0..last_read_limb] of integer; outcome: scan_result;
begin
  outcome := scan_double(f, limbs, value);
  if outcome = no_digit then no_number(f);
  if outcome = too_large then input_error('bad input: the number is too large for `double`')
end;

procedure double_of_string(s: integer; var fault: integer; var value: halves);
var f: stream; limbs: array[0..last_string_limb] of integer;
begin
  open_reader(f, s);
  fault := fault_position(f, scan_double(f, limbs, value) = scanned);
  if fault <> 0 then begin
    value.low := 0;
    value.high := 0
  end
end;
