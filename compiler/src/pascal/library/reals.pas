{ Reals as text, correctly rounded: every binary32 is worked out as an exact decimal. }

const
  { Half way between two reals there are at most 113 significant digits. }
  last_limb = 14;
  most_digits = 120;
  infinity_bits = $7f800000;
  { No real or double that is expanded the short way has its first digit below this place. }
  lowest_ordinary_place = -5;
  powers_of_ten: array[0..9] of integer = (1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000);

type
  { The limbs, each of eight digits and the lowest first, times ten to the exponent. }
  decimal = record
    count, exponent: integer;
    limbs: array[0..last_limb] of integer
  end;

{ Multiplies the limbs from `first` up, and adds `carry` to them. A limb is taken in halves, so that no product overflows. }
procedure multiply_add(var number: decimal; first, factor, carry: integer);
var lower: integer;
begin
  while (first < number.count) or (carry > 0) do begin
    while number.count <= first do begin
      number.limbs[number.count] := 0;
      number.count := number.count + 1
    end;
    lower := number.limbs[first] mod 10000 * factor + carry;
    carry := number.limbs[first] div 10000 * factor + lower div 10000;
    number.limbs[first] := carry mod 10000 * 10000 + lower mod 10000;
    carry := carry div 10000;
    first := first + 1
  end
end;

{ The magnitude of the real with these bits, and `halves` halves of its last place more. }
procedure expand(var number: decimal; bits, halves: integer);
var mantissa, power, factor: integer;
begin
  power := (bits shr 23) and 255;
  mantissa := bits and $7fffff;
  if power = 0 then power := 1 else mantissa := mantissa + $800000;
  power := power - 151;
  number.count := 0;
  number.exponent := min(power, 0);
  multiply_add(number, 0, 0, mantissa * 2 + halves);
  while power <> 0 do begin
    factor := 1;
    repeat
      { A half is five tenths. }
      if power < 0 then begin factor := factor * 5; power := power + 1 end
      else begin factor := factor * 2; power := power - 1 end
    until (power = 0) or (factor > 30000);
    multiply_add(number, 0, factor, 0)
  end
end;

{ The magnitude of a real from 2^-13 up to 2^24, cut off somewhere below the digit of `place`. Gives false for any
  other but zero. The fraction has two pieces of at most 18 bits, so each product with 10000 is exact. }
function expand_ordinary(var number: decimal; bits, place: integer): boolean;
var point, upper, lower, i: integer;
begin
  number.count := 0;
  number.exponent := 0;
  point := 150 - (bits shr 23) and 255;
  if (point < 0) or (point > 36) then exit(bits shl 1 = 0);
  upper := bits and $7fffff or $800000;
  lower := 0;
  if point > 18 then begin
    lower := upper and $3ffff;
    upper := upper shr 18;
    point := point - 18
  end;
  i := (7 - max(place, -36)) shr 3;
  number.exponent := -8 * i;
  number.count := i + 1;
  number.limbs[i] := upper shr point;
  if number.limbs[i] = 0 then number.count := i;
  bits := 1 shl point - 1;
  for i := i - 1 downto 0 do begin
    lower := (lower and $3ffff) * 10000;
    upper := (upper and bits) * 10000 + lower shr 18;
    place := upper shr point;
    lower := (lower and $3ffff) * 10000;
    upper := (upper and bits) * 10000 + lower shr 18;
    number.limbs[i] := place * 10000 + upper shr point
  end;
  result := true
end;

{ The digit that stands for ten to the `place`. }
function digit_at(var number: decimal; place: integer): integer;
begin
  if (place < number.exponent) or (place >= number.exponent + 8 * number.count) then exit(0);
  place := place - number.exponent;
  result := number.limbs[place shr 3] div powers_of_ten[place and 7] mod 10
end;

{ One less than the number of its digits. }
function highest_digit(limb: integer): integer;
begin
  result := 4 * ord(limb >= 10000);
  while limb >= powers_of_ten[result + 1] do result := result + 1
end;

{ The place of the first digit that is not zero; 0 for zero. }
function leading_place(var number: decimal): integer;
begin
  if number.count = 0 then exit(0);
  result := number.exponent + 8 * number.count - 8 + highest_digit(number.limbs[number.count - 1])
end;

{ Makes the digits from `place` up those of the rounded number. A half goes away from zero. }
procedure round_at(var number: decimal; place: integer);
begin
  if digit_at(number, place - 1) < 5 then exit;
  place := place - number.exponent;
  multiply_add(number, place shr 3, 1, powers_of_ten[place and 7])
end;

{ The last `count` digits of a limb. The standard output, and a string that has room, take them all at once. }
procedure put_digits(var f: stream; limb, count: integer);
var at, before: integer;
begin
  if not has_text_variables and (not uses_str or (address_of(f) = 0)) then begin
    limb := limb mod powers_of_ten[count];
    if (count > 1) and (limb < powers_of_ten[count - 1]) then out_chars(characters_of('00000000'), count - 1 - highest_digit(limb));
    write(limb);
    exit
  end;
  if uses_str and (not has_text_variables or (address_of(f) <> 0)) and (f.device = in_string) then begin
    at := length_at(f.source, f.count) + count;
    if at <= abs(f.count) then begin
      set_length_at(f.source, f.count, at);
      at := f.source + at;
      count := at - count;
      repeat
        before := limb;
        limb := limb div 10;
        poke_char(at, limb * -10 + ord('0') + before);
        at := at - 1
      until at = count;
      exit
    end
  end;
  repeat
    count := count - 1;
    put_char(f, chr(ord('0') + limb div powers_of_ten[count] mod 10))
  until count = 0
end;

{ The fixed form with at most eight decimals, from a whole part and the nine digits after the point. }
procedure write_short(var f: stream; negative: boolean; whole, fraction, width, decimals: integer);
begin
  fraction := fraction + powers_of_ten[9 - decimals] shr 1;
  if fraction >= powers_of_ten[9] then begin
    whole := whole + 1;
    fraction := 0
  end;
  fraction := fraction div powers_of_ten[9 - decimals];
  if whole or fraction = 0 then negative := false;
  if width > 0 then width := width - ord(negative) - highest_digit(whole) - 1 - ord(decimals > 0) - decimals;
  if not has_text_variables and (not uses_str or (address_of(f) = 0)) then begin
    while width > 0 do begin
      out_chars(characters_of('                '), min(width, 16));
      width := width - 16
    end;
    if negative then out_char('-');
    write(whole)
  end else begin
    pad(f, 0, width);
    if negative then put_char(f, '-');
    put_digits(f, whole, highest_digit(whole) + 1)
  end;
  if decimals > 0 then begin
    put_char(f, '.');
    put_digits(f, fraction, decimals)
  end
end;

{ So many digits, from that of `place` down. }
procedure write_digits(var f: stream; var number: decimal; place, count: integer);
var run: integer;
begin
  place := place - number.exponent;
  while count > 0 do begin
    run := min(count, place and 7 + 1);
    count := count - run;
    place := place - run;
    if (place + 1) shr 3 >= number.count then put_digits(f, 0, run)
    else put_digits(f, number.limbs[(place + 1) shr 3] div powers_of_ten[(place + 1) and 7], run)
  end
end;

{ How the floating form begins: the sign, one digit and the point. Each piece of output is a call of the host. }
procedure write_units(var f: stream; negative: boolean; digit: integer);
begin
  if not has_text_variables and (not uses_str or (address_of(f) = 0)) then
    out_chars(characters_of(' 0. 1. 2. 3. 4. 5. 6. 7. 8. 9.-0.-1.-2.-3.-4.-5.-6.-7.-8.-9.') + 30 * ord(negative) + 3 * digit, 3)
  else begin
    if negative then put_char(f, '-') else put_char(f, ' ');
    put_char(f, chr(ord('0') + digit));
    put_char(f, '.')
  end
end;

procedure write_exponent(var f: stream; exponent, digits: integer);
begin
  if not has_text_variables and (not uses_str or (address_of(f) = 0)) then begin
    out_chars(characters_of('E+00E-00') + 4 * ord(exponent < 0), 1 + digits - highest_digit(abs(exponent)));
    write(abs(exponent))
  end else begin
    put_char(f, 'E');
    if exponent < 0 then put_char(f, '-') else put_char(f, '+');
    put_digits(f, abs(exponent), digits)
  end
end;

{ `Nan`, `+Inf` or `-Inf`. The caller pads the field, so that this is no deeper on the stack than the digits. }
procedure write_not_finite(var f: stream; bits: integer);
begin
  { The letters, the first of them in the lowest byte. }
  if bits shl 9 <> 0 then bits := ord('N') + ord('a') shl 8 + ord('n') shl 16
  else bits := ord('+') + 2 * (bits shr 31) + (ord('I') shl 8 + ord('n') shl 16 + ord('f') shl 24);
  repeat
    put_char(f, chr(bits and 255));
    bits := bits shr 8
  until bits = 0
end;

procedure write_floating(var f: stream; bits, width: integer);
var number: decimal; decimals, exponent: integer;
begin
  if bits and infinity_bits = infinity_bits then begin
    pad(f, 3 + ord(bits shl 9 = 0), width);
    write_not_finite(f, bits);
    exit
  end;
  decimals := max(width, 8) - 7;
  if not expand_ordinary(number, bits, lowest_ordinary_place - 1 - min(decimals, 1000)) then expand(number, bits, 0);
  round_at(number, leading_place(number) - min(decimals, 1000));
  exponent := leading_place(number);
  write_units(f, (bits < 0) and (number.count > 0), digit_at(number, exponent));
  write_digits(f, number, exponent - 1, decimals);
  write_exponent(f, exponent, 2)
end;

procedure write_fixed(var f: stream; bits, width, decimals: integer);
var number: decimal; first: integer; negative: boolean;
begin
  if bits and infinity_bits = infinity_bits then begin
    pad(f, 3 + ord(bits shl 9 = 0), width);
    write_not_finite(f, bits);
    exit
  end;
  decimals := max(decimals, 0);
  if not expand_ordinary(number, bits, -1 - decimals) then expand(number, bits, 0)
  else if number.exponent = -8 then begin
    write_short(f, bits < 0, number.limbs[1], 10 * number.limbs[0], width, decimals);
    exit
  end;
  round_at(number, -decimals);
  first := leading_place(number);
  negative := (bits < 0) and (number.count > 0) and (first >= -decimals);
  first := max(first, 0);
  if width > decimals then pad(f, ord(negative) + first + 1 + ord(decimals > 0), width - decimals);
  if negative then put_char(f, '-');
  write_digits(f, number, first, first + 1);
  if decimals > 0 then put_char(f, '.');
  write_digits(f, number, -1, decimals)
end;

type
  { A number that was read: its significant digits, and the place of the first. }
  numeral = record
    count, place: integer;
    { Whether a digit beyond those that are kept is not zero. }
    has_more: boolean;
    digits: array[0..most_digits - 1] of byte
  end;

{ Gives whether there was a digit. }
function scan_numeral(var f: stream; var text: numeral; is_whole_part: boolean): boolean;
var digit: integer;
begin
  result := false;
  while f.buffer in [ord('0')..ord('9')] do begin
    digit := f.buffer - ord('0');
    if (text.count = 0) and (digit = 0) then text.place := text.place - ord(not is_whole_part)
    else begin
      text.place := text.place + ord(is_whole_part);
      if text.count < most_digits then begin
        text.digits[text.count] := digit;
        text.count := text.count + 1
      end else if digit <> 0 then text.has_more := true
    end;
    result := true;
    advance(f)
  end
end;

{ Ends a number: adds its exponent, if it has one, to `place`. Gives false if that has no digit. }
function scan_exponent(var f: stream; var place: integer): boolean;
var divides: boolean; power: integer;
begin
  if f.buffer or 32 = ord('e') then begin
    advance(f);
    divides := f.buffer = ord('-');
    if divides or (f.buffer = ord('+')) then advance(f);
    if digit_value(f.buffer) > 9 then exit(false);
    power := 0;
    while digit_value(f.buffer) <= 9 do begin
      power := min(power * 10 + digit_value(f.buffer), 100000000);
      advance(f)
    end;
    if divides then place := place - power else place := place + power
  end;
  if reads_numbers and not is_iso and (f.buffer > ord(' ')) then f.last := f.buffer + touching;
  result := true
end;

{ Whether a numeral that is not zero rounds to more than the real with these bits. A tie goes to the even one. }
function rounds_above(var text: numeral; bits: integer): boolean;
var middle: decimal; i, difference: integer;
begin
  expand(middle, bits, 1);
  difference := text.place - leading_place(middle);
  i := 0;
  while (difference = 0) and ((i < text.count) or (text.place - i >= middle.exponent)) do begin
    difference := -digit_at(middle, text.place - i);
    if i < text.count then difference := difference + text.digits[i];
    i := i + 1
  end;
  result := (difference > 0) or (difference = 0) and (text.has_more or odd(bits))
end;

{ The bits of the nearest real, or of infinity. }
function nearest_real(var text: numeral): integer;
var i, power, above, whole: integer; scale: real;
begin
  if text.count = 0 then exit(0);
  power := text.place - text.count + 1;
  if (text.count <= 7) and (abs(power) <= 10) then begin
    { Both operands are exact, so the one operation rounds correctly. }
    whole := 0;
    for i := 0 to text.count - 1 do whole := whole * 10 + text.digits[i];
    scale := 1;
    for i := 1 to abs(power) do scale := scale * 10;
    if power < 0 then exit(bits_of(whole / scale)) else exit(bits_of(whole * scale))
  end;
  result := 0;
  above := infinity_bits;
  while result < above do begin
    i := result + (above - result) shr 1;
    if rounds_above(text, i) then result := i + 1 else above := i
  end
end;

function scan_real(var f: stream; var bits: integer): scan_result;
var text: numeral; negative, has_digit: boolean;
begin
  negative := scan_sign(f);
  text.count := 0;
  text.place := -1;
  text.has_more := false;
  has_digit := scan_numeral(f, text, true);
  if (f.buffer = ord('.')) and (has_digit or not is_iso) then begin
    advance(f);
    has_digit := scan_numeral(f, text, false) or has_digit and not is_iso
  end;
  if not has_digit or not scan_exponent(f, text.place) then exit(no_digit);
  bits := nearest_real(text);
  if bits = infinity_bits then exit(too_large);
  bits := bits or (ord(negative) shl 31);
  result := scanned
end;

{ This and the next give the bits of a real. }
function read_real(var f: stream): integer;
var outcome: scan_result;
begin
  outcome := scan_real(f, result);
  if outcome = no_digit then no_number(f);
  if outcome = too_large then input_error('bad input: the number is too large for `real`')
end;

function real_of_string(s: integer; var fault: integer): integer;
var f: stream;
begin
  open_reader(f, s);
  fault := fault_position(f, scan_real(f, result) = scanned);
  if fault <> 0 then result := 0
end;
