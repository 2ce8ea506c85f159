{ Numbers to and from text, strings, and the calendar. What raises an exception in Free Pascal is a trap. }
unit sysutils;

{$mode objfpc}{$H+}

interface

type
  TFloatFormat = (ffGeneral, ffExponent, ffFixed, ffNumber, ffCurrency);
  TReplaceFlags = set of (rfReplaceAll, rfIgnoreCase);
  TSysCharSet = set of char;
  { Days since 30 December 1899. The size of the fraction is the time of day, also before then. }
  TDateTime = double;

  { A result takes its full room in STORE, so each is as short as it can be. }
  boolean_text = string[5];
  text_of_32_bits = string[11];
  text_of_64_bits = string[20];
  general_text = string[23];
  hex_text = string[35];
  float_text = string[63];
  date_text = string[63];

const
  HoursPerDay = 24;
  MinsPerHour = 60;
  SecsPerMin = 60;
  MSecsPerSec = 1000;
  MinsPerDay = 1440;
  SecsPerDay = 86400;
  MSecsPerDay = 86400000;
  MonthDays: array[boolean, 1..12] of word = (
    (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31), (31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31));
  ShortMonthNames: array[1..12] of string[3] = ('Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec');
  LongMonthNames: array[1..12] of string[9] = (
    'January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September', 'October', 'November', 'December');
  ShortDayNames: array[1..7] of string[3] = ('Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat');
  LongDayNames: array[1..7] of string[9] = ('Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday');

{ Strings. Only the letters of ASCII have a case. }
function trim(const s: string): string;
function trimleft(const s: string): string;
function trimright(const s: string): string;
function uppercase(const s: string): string;
function ansiuppercase(const s: string): string;
function ansilowercase(const s: string): string;
function leftstr(const s: string; count: integer): string;
function rightstr(const s: string; count: integer): string;
function comparestr(const a, b: string): integer;
function comparetext(const a, b: string): integer;
function samestr(const a, b: string): boolean;
function sametext(const a, b: string): boolean;
function ansicomparestr(const a, b: string): integer;
function ansicomparetext(const a, b: string): integer;
function ansisamestr(const a, b: string): boolean;
function ansisametext(const a, b: string): boolean;
function ansipos(const part, s: string): integer;
function charinset(character: char; const members: TSysCharSet): boolean;
function isdelimiter(const delimiters, s: string; at: integer): boolean;
function lastdelimiter(const delimiters, s: string): integer;
function stringreplace(const s, old, replacement: string; flags: TReplaceFlags): string;
function quotedstr(const s: string): string;
function ansiquotedstr(const s: string; quote: char): string;

{ Integers to text. }
function inttostr(value: integer): text_of_32_bits;
function inttostr(value: cardinal): text_of_32_bits;
function inttostr(value: int64): text_of_64_bits;
function inttostr(value: qword): text_of_64_bits;
function uinttostr(value: cardinal): text_of_32_bits;
function uinttostr(value: qword): text_of_64_bits;
function inttohex(value: integer; digits: integer): hex_text;
function inttohex(value: cardinal; digits: integer): hex_text;
function inttohex(value: int64; digits: integer): hex_text;
function inttohex(value: qword; digits: integer): hex_text;
function inttohex(value: shortint): hex_text;
function inttohex(value: byte): hex_text;
function inttohex(value: smallint): hex_text;
function inttohex(value: word): hex_text;
function inttohex(value: integer): hex_text;
function inttohex(value: cardinal): hex_text;
function inttohex(value: int64): hex_text;
function inttohex(value: qword): hex_text;

{ Text to integers, in any form that `val` takes. }
function trystrtoint(const s: string; out value: integer): boolean;
function strtointdef(const s: string; fallback: integer): integer;
function strtoint(const s: string): integer;
function trystrtodword(const s: string; out value: cardinal): boolean;
function strtodworddef(const s: string; fallback: cardinal): cardinal;
function strtodword(const s: string): cardinal;
function trystrtoint64(const s: string; out value: int64): boolean;
function strtoint64def(const s: string; fallback: int64): int64;
function strtoint64(const s: string): int64;
function trystrtoqword(const s: string; out value: qword): boolean;
function strtoqworddef(const s: string; fallback: qword): qword;
function strtoqword(const s: string): qword;
function trystrtouint(const s: string; out value: cardinal): boolean;
function strtouintdef(const s: string; fallback: cardinal): cardinal;
function strtouint(const s: string): cardinal;
function trystrtouint64(const s: string; out value: qword): boolean;
function strtouint64def(const s: string; fallback: qword): qword;
function strtouint64(const s: string): qword;

{ Text to reals. Blanks around the number are passed over. }
function trystrtofloat(const s: string; out value: single): boolean;
function strtofloatdef(const s: string; fallback: single): single;
function trystrtofloat(const s: string; out value: double): boolean;
function strtofloatdef(const s: string; fallback: double): double;
function strtofloat(const s: string): double;

{ Booleans. }
function booltostr(value: boolean; as_word: boolean = false): boolean_text;
function booltostr(value: boolean; const if_true, if_false: string): string;
function trystrtobool(const s: string; out value: boolean): boolean;
function strtobooldef(const s: string; fallback: boolean): boolean;
function strtobool(const s: string): boolean;

{ Reals to text. }
function floattostr(value: single): general_text;
function floattostrf(value: single; form: TFloatFormat; precision, digits: integer): float_text;
function floattostr(value: double): general_text;
function floattostrf(value: double; form: TFloatFormat; precision, digits: integer): float_text;
function formatfloat(const pattern: string; value: single): float_text;
function formatfloat(const pattern: string; value: double): float_text;

{ Dates of the years 1 to 9999, and times of day. Sunday is day 1 of the week. }
function isleapyear(year: integer): boolean;
function tryencodedate(year, month, day: integer; out date: TDateTime): boolean;
function encodedate(year, month, day: integer): TDateTime;
function tryencodetime(hour, minute, second, millisecond: word; out time: TDateTime): boolean;
function encodetime(hour, minute, second, millisecond: word): TDateTime;
procedure decodedate(date: TDateTime; out year, month, day: word);
procedure decodetime(time: TDateTime; out hour, minute, second, millisecond: word);
function dayofweek(date: TDateTime): integer;
function incmonth(date: TDateTime; months: integer = 1): TDateTime;
function formatdatetime(const pattern: string; date: TDateTime): date_text;

implementation

procedure check_length(count: integer);
begin
  if count > 255 then range_error('value out of range: {i} characters do not fit a `string`, which holds 255', count)
end;

{ The position of the last character that is no blank or control character, or 0. }
function last_visible(const s: string): integer;
begin
  result := length(s);
  while (result > 0) and (s[result] <= ' ') do dec(result)
end;

function first_visible(const s: string): integer;
begin
  result := 1;
  while (result <= length(s)) and (s[result] <= ' ') do inc(result)
end;

function trim(const s: string): string;
var first, count: integer;
begin
  first := first_visible(s);
  count := last_visible(s) - first + 1;
  result := copy(s, first, count)
end;

function trimleft(const s: string): string;
var first: integer;
begin
  first := first_visible(s);
  result := copy(s, first, 255)
end;

function trimright(const s: string): string;
var count: integer;
begin
  count := last_visible(s);
  result := copy(s, 1, count)
end;

function uppercase(const s: string): string;
begin
  result := upcase(s)
end;

function ansiuppercase(const s: string): string;
begin
  result := upcase(s)
end;

function ansilowercase(const s: string): string;
begin
  result := lowercase(s)
end;

function leftstr(const s: string; count: integer): string;
begin
  result := copy(s, 1, count)
end;

function rightstr(const s: string; count: integer): string;
begin
  result := copy(s, length(s) - max(count, 0) + 1, count)
end;

function comparestr(const a, b: string): integer;
var i: integer;
begin
  for i := 1 to min(length(a), length(b)) do
    if a[i] <> b[i] then exit(ord(a[i]) - ord(b[i]));
  result := ord(length(a) > length(b)) - ord(length(a) < length(b))
end;

function comparetext(const a, b: string): integer;
var i: integer;
begin
  for i := 1 to min(length(a), length(b)) do
    if upcase(a[i]) <> upcase(b[i]) then exit(ord(upcase(a[i])) - ord(upcase(b[i])));
  result := ord(length(a) > length(b)) - ord(length(a) < length(b))
end;

function samestr(const a, b: string): boolean;
begin
  result := a = b
end;

function sametext(const a, b: string): boolean;
begin
  result := (length(a) = length(b)) and (comparetext(a, b) = 0)
end;

function ansicomparestr(const a, b: string): integer;
begin
  result := ord(a > b) - ord(a < b)
end;

function ansicomparetext(const a, b: string): integer;
var i: integer;
begin
  for i := 1 to min(length(a), length(b)) do
    if lowercase(a[i]) <> lowercase(b[i]) then exit(2 * ord(lowercase(a[i]) > lowercase(b[i])) - 1);
  result := ord(length(a) > length(b)) - ord(length(a) < length(b))
end;

function ansisamestr(const a, b: string): boolean;
begin
  result := a = b
end;

function ansisametext(const a, b: string): boolean;
begin
  result := sametext(a, b)
end;

function ansipos(const part, s: string): integer;
begin
  result := pos(part, s)
end;

function charinset(character: char; const members: TSysCharSet): boolean;
begin
  result := character in members
end;

function isdelimiter(const delimiters, s: string; at: integer): boolean;
begin
  result := (at >= 1) and (at <= length(s)) and (pos(s[at], delimiters) > 0)
end;

function lastdelimiter(const delimiters, s: string): integer;
begin
  result := length(s);
  while (result > 0) and (pos(s[result], delimiters) = 0) do dec(result)
end;

function is_at(const part, s: string; at: integer; ignores_case: boolean): boolean;
var i: integer;
begin
  if (length(part) = 0) or (at + length(part) - 1 > length(s)) then exit(false);
  for i := 1 to length(part) do
    if part[i] <> s[at + i - 1] then
      if not ignores_case or (upcase(part[i]) <> upcase(s[at + i - 1])) then exit(false);
  result := true
end;

procedure append(var s: string; character: char);
begin
  check_length(length(s) + 1);
  s := s + character
end;

function stringreplace(const s, old, replacement: string; flags: TReplaceFlags): string;
var at: integer; is_looking: boolean;
begin
  result := '';
  at := 1;
  is_looking := true;
  while at <= length(s) do
    if is_looking and is_at(old, s, at, rfIgnoreCase in flags) then begin
      check_length(length(result) + length(replacement));
      result := result + replacement;
      inc(at, length(old));
      is_looking := rfReplaceAll in flags
    end else begin
      append(result, s[at]);
      inc(at)
    end
end;

function quotedstr(const s: string): string;
begin
  result := ansiquotedstr(s, '''')
end;

function ansiquotedstr(const s: string; quote: char): string;
var i: integer;
begin
  result := quote;
  for i := 1 to length(s) do begin
    append(result, s[i]);
    if s[i] = quote then append(result, quote)
  end;
  append(result, quote)
end;

function inttostr(value: integer): text_of_32_bits;
begin
  str(value, result)
end;

function inttostr(value: cardinal): text_of_32_bits;
begin
  str(value, result)
end;

function inttostr(value: int64): text_of_64_bits;
begin
  str(value, result)
end;

function inttostr(value: qword): text_of_64_bits;
begin
  str(value, result)
end;

function uinttostr(value: cardinal): text_of_32_bits;
begin
  str(value, result)
end;

function uinttostr(value: qword): text_of_64_bits;
begin
  str(value, result)
end;

function hex_of_halves(lower, upper: cardinal; digits: integer): hex_text;
var digit: integer;
begin
  if digits > high(result) then range_error('value out of range: {i} hexadecimal digits; the most is {i}', digits, high(result));
  result := '';
  repeat
    digit := lower and 15;
    insert(chr(ord('0') + digit + 7 * ord(digit > 9)), result, 1);
    lower := lower shr 4 or upper shl 28;
    upper := upper shr 4
  until (lower or upper = 0) and (length(result) >= digits)
end;

function inttohex(value: integer; digits: integer): hex_text;
begin
  result := hex_of_halves(cardinal(value), 0, digits)
end;

function inttohex(value: cardinal; digits: integer): hex_text;
begin
  result := hex_of_halves(cardinal(value), 0, digits)
end;

function inttohex(value: int64; digits: integer): hex_text;
begin
  result := hex_of_halves(cardinal(value), cardinal(value shr 32), digits)
end;

function inttohex(value: qword; digits: integer): hex_text;
begin
  result := hex_of_halves(cardinal(value), cardinal(value shr 32), digits)
end;

function inttohex(value: shortint): hex_text;
begin
  result := hex_of_halves(cardinal(value), 0, 2)
end;

function inttohex(value: byte): hex_text;
begin
  result := hex_of_halves(value, 0, 2)
end;

function inttohex(value: smallint): hex_text;
begin
  result := hex_of_halves(cardinal(value), 0, 4)
end;

function inttohex(value: word): hex_text;
begin
  result := hex_of_halves(value, 0, 4)
end;

function inttohex(value: integer): hex_text;
begin
  result := hex_of_halves(cardinal(value), 0, 8)
end;

function inttohex(value: cardinal): hex_text;
begin
  result := hex_of_halves(value, 0, 8)
end;

function inttohex(value: int64): hex_text;
begin
  result := inttohex(value, 16)
end;

function inttohex(value: qword): hex_text;
begin
  result := inttohex(value, 16)
end;

function trystrtoint(const s: string; out value: integer): boolean;
var fault: integer;
begin
  val(s, value, fault);
  result := fault = 0
end;

function strtointdef(const s: string; fallback: integer): integer;
var fault: integer;
begin
  val(s, result, fault);
  if fault <> 0 then result := fallback
end;

function strtoint(const s: string): integer;
var fault: integer;
begin
  val(s, result, fault);
  if fault <> 0 then input_error('bad input: `strtoint` was given text that is no `integer`; see its character {i}', fault)
end;

function trystrtodword(const s: string; out value: cardinal): boolean;
var fault: integer;
begin
  val(s, value, fault);
  result := fault = 0
end;

function strtodworddef(const s: string; fallback: cardinal): cardinal;
var fault: integer;
begin
  val(s, result, fault);
  if fault <> 0 then result := fallback
end;

function strtodword(const s: string): cardinal;
var fault: integer;
begin
  val(s, result, fault);
  if fault <> 0 then input_error('bad input: `strtodword` was given text that is no `cardinal`; see its character {i}', fault)
end;

function trystrtoint64(const s: string; out value: int64): boolean;
var fault: integer;
begin
  val(s, value, fault);
  result := fault = 0
end;

function strtoint64def(const s: string; fallback: int64): int64;
var fault: integer;
begin
  val(s, result, fault);
  if fault <> 0 then result := fallback
end;

function strtoint64(const s: string): int64;
var fault: integer;
begin
  val(s, result, fault);
  if fault <> 0 then input_error('bad input: `strtoint64` was given text that is no `int64`; see its character {i}', fault)
end;

function trystrtoqword(const s: string; out value: qword): boolean;
var fault: integer;
begin
  val(s, value, fault);
  result := fault = 0
end;

function strtoqworddef(const s: string; fallback: qword): qword;
var fault: integer;
begin
  val(s, result, fault);
  if fault <> 0 then result := fallback
end;

function strtoqword(const s: string): qword;
var fault: integer;
begin
  val(s, result, fault);
  if fault <> 0 then input_error('bad input: `strtoqword` was given text that is no `qword`; see its character {i}', fault)
end;

function trystrtouint(const s: string; out value: cardinal): boolean;
begin
  result := trystrtodword(s, value)
end;

function strtouintdef(const s: string; fallback: cardinal): cardinal;
begin
  result := strtodworddef(s, fallback)
end;

function strtouint(const s: string): cardinal;
begin
  result := strtodword(s)
end;

function trystrtouint64(const s: string; out value: qword): boolean;
begin
  result := trystrtoqword(s, value)
end;

function strtouint64def(const s: string; fallback: qword): qword;
begin
  result := strtoqworddef(s, fallback)
end;

function strtouint64(const s: string): qword;
begin
  result := strtoqword(s)
end;

{ As `val`, but blanks may follow. }
procedure read_trimmed(const s: string; out value: single; out fault: integer);
var trimmed: float_text; first, count: integer;
begin
  first := first_visible(s);
  count := last_visible(s) - first + 1;
  if (count <= 0) or (count > high(trimmed)) then val(s, value, fault)
  else begin
    trimmed := copy(s, first, count);
    val(trimmed, value, fault);
    if fault <> 0 then inc(fault, first - 1)
  end
end;

function trystrtofloat(const s: string; out value: single): boolean;
var fault: integer;
begin
  read_trimmed(s, value, fault);
  result := fault = 0
end;

function strtofloatdef(const s: string; fallback: single): single;
begin
  if not trystrtofloat(s, result) then result := fallback
end;

{ As `val`, but blanks may follow. }
procedure read_trimmed(const s: string; out value: double; out fault: integer);
var trimmed: float_text; first, count: integer;
begin
  first := first_visible(s);
  count := last_visible(s) - first + 1;
  if (count <= 0) or (count > high(trimmed)) then val(s, value, fault)
  else begin
    trimmed := copy(s, first, count);
    val(trimmed, value, fault);
    if fault <> 0 then inc(fault, first - 1)
  end
end;

function trystrtofloat(const s: string; out value: double): boolean;
var fault: integer;
begin
  read_trimmed(s, value, fault);
  result := fault = 0
end;

function strtofloatdef(const s: string; fallback: double): double;
begin
  if not trystrtofloat(s, result) then result := fallback
end;

function strtofloat(const s: string): double;
var fault: integer;
begin
  read_trimmed(s, result, fault);
  if fault <> 0 then input_error('bad input: `strtofloat` was given text that is no `double`; see its character {i}', fault)
end;

function booltostr(value: boolean; as_word: boolean): boolean_text;
begin
  if as_word and value then result := 'True'
  else if as_word then result := 'False'
  else if value then result := '-1'
  else result := '0'
end;

function booltostr(value: boolean; const if_true, if_false: string): string;
begin
  if value then result := if_true else result := if_false
end;

function trystrtobool(const s: string; out value: boolean): boolean;
var number: single; fault: integer;
begin
  value := sametext(s, 'true');
  if value or sametext(s, 'false') then exit(true);
  val(s, number, fault);
  value := number <> 0;
  result := fault = 0
end;

function strtobooldef(const s: string; fallback: boolean): boolean;
begin
  if not trystrtobool(s, result) then result := fallback
end;

function strtobool(const s: string): boolean;
begin
  if not trystrtobool(s, result) then input_error('bad input: `strtobool` was given text that is not `true`, `false` or a number')
end;

const
  { The significant digits of `floattostr`. Any more would show that 0.1 is not exact. }
  single_digits = 7;
  double_digits = 15;

{ All of these reshape what `str` writes, so they round as it does. }

{ Whether `str` wrote a number, and not `Nan`, `+Inf` or `-Inf`. }
function is_finite(const s: float_text): boolean;
begin
  result := s[length(s)] <= '9'
end;

{ Takes ` 1.50E+003` apart: leaves `150`, and gives 3. }
function take_exponent(var s: float_text; out negative: boolean): integer;
var mark, i: integer;
begin
  negative := s[1] = '-';
  mark := pos('E', s);
  result := 0;
  for i := mark + 2 to length(s) do result := result * 10 + ord(s[i]) - ord('0');
  if s[mark + 1] = '-' then result := -result;
  setlength(s, mark - 1);
  delete(s, 3, 1);
  delete(s, 1, 1)
end;

procedure append_exponent(var s: float_text; exponent, digits: integer; has_plus: boolean);
var at: integer;
begin
  if exponent < 0 then s := s + '-' else if has_plus then s := s + '+';
  at := length(s) + 1;
  exponent := abs(exponent);
  repeat
    insert(chr(ord('0') + exponent mod 10), s, at);
    exponent := exponent div 10;
    dec(digits)
  until (exponent = 0) and (digits <= 0)
end;

{ From the floating form to `ffGeneral` or `ffExponent`. }
procedure shape_floating(var s: float_text; form: TFloatFormat; exponent_digits: integer);
var exponent, precision: integer; negative: boolean;
begin
  if not is_finite(s) then begin
    delete(s, 1, first_visible(s) - 1);
    exit
  end;
  exponent := take_exponent(s, negative);
  precision := length(s);
  if (form = ffGeneral) and (exponent > -6) and (exponent < precision) then
    while exponent < 0 do begin
      insert('0', s, 1);
      inc(exponent)
    end
  else precision := 0;
  if precision > 0 then insert('.', s, exponent + 2) else insert('.', s, 2);
  if form = ffGeneral then begin
    while s[length(s)] = '0' do setlength(s, length(s) - 1);
    if s[length(s)] = '.' then setlength(s, length(s) - 1);
    exponent_digits := 0
  end;
  if (precision = 0) and ((exponent <> 0) or (exponent_digits > 0)) then begin
    s := s + 'E';
    append_exponent(s, exponent, min(exponent_digits, 4), form = ffExponent)
  end;
  if negative then insert('-', s, 1)
end;

{ From the fixed form to `ffFixed`, `ffNumber` or `ffCurrency`. Gives whether all of it fits. }
function shape_fixed(var s: float_text; form: TFloatFormat): boolean;
var at: integer;
begin
  if (form <> ffFixed) and is_finite(s) then begin
    at := pos('.', s);
    if at = 0 then at := length(s) + 1;
    while at > 4 + ord(s[1] = '-') do begin
      dec(at, 3);
      insert(',', s, at)
    end;
    if form = ffCurrency then s := s + '$'
  end;
  result := length(s) < high(s)
end;

procedure set_float(var s: float_text; value: single; form: TFloatFormat; precision, digits: integer);
begin
  if form in [ffFixed, ffNumber, ffCurrency] then begin
    if digits < 0 then digits := 2;
    str(value:0:min(digits, 18), s);
    if shape_fixed(s, form) then exit;
    form := ffGeneral;
    precision := 15
  end;
  if (precision < 0) or (precision > 17) then precision := 17;
  if form = ffGeneral then precision := min(precision, single_digits);
  str(value:max(precision, 2) + 6, s);
  shape_floating(s, form, digits)
end;

function floattostr(value: single): general_text;
var s: float_text;
begin
  str(value:single_digits + 6, s);
  shape_floating(s, ffGeneral, 0);
  result := s
end;

function floattostrf(value: single; form: TFloatFormat; precision, digits: integer): float_text;
begin
  set_float(result, value, form, precision, digits)
end;

procedure set_float(var s: float_text; value: double; form: TFloatFormat; precision, digits: integer);
begin
  if form in [ffFixed, ffNumber, ffCurrency] then begin
    if digits < 0 then digits := 2;
    str(value:0:min(digits, 18), s);
    if shape_fixed(s, form) then exit;
    form := ffGeneral;
    precision := 15
  end;
  if (precision < 0) or (precision > 17) then precision := 17;
  str(value:max(precision, 2) + 7, s);
  shape_floating(s, form, digits)
end;

function floattostr(value: double): general_text;
var s: float_text;
begin
  str(value:double_digits + 7, s);
  shape_floating(s, ffGeneral, 0);
  result := s
end;

function floattostrf(value: double; form: TFloatFormat; precision, digits: integer): float_text;
begin
  set_float(result, value, form, precision, digits)
end;

type
  { One section of a pattern of `formatfloat`. }
  picture = record
    first, last: integer;
    { The places for digits before and after the point, and how many of them show a zero. }
    wholes, decimals, least_wholes, least_decimals: integer;
    has_commas, has_exponent, shows_minus: boolean
  end;

{ The position after the character or the quotation at `at`. }
function after(const pattern: string; at: integer): integer;
begin
  result := at + 1;
  if pattern[at] in ['''', '"'] then begin
    while (result <= length(pattern)) and (pattern[result] <> pattern[at]) do inc(result);
    inc(result)
  end
end;

function is_exponent(const pattern: string; at: integer): boolean;
begin
  result := (pattern[at] in ['E', 'e']) and (at < length(pattern)) and (pattern[at + 1] in ['+', '-'])
end;

{ Finds the section with this number, from 0. Gives whether it has any text. }
function find_section(const pattern: string; section: integer; var p: picture): boolean;
var at: integer;
begin
  p.first := 1;
  at := 1;
  while (at <= length(pattern)) and ((pattern[at] <> ';') or (section > 0)) do begin
    if pattern[at] = ';' then begin
      dec(section);
      p.first := at + 1
    end;
    at := after(pattern, at)
  end;
  p.last := min(at - 1, length(pattern));
  result := (section = 0) and (p.first <= p.last)
end;

{ The sections are for positive numbers, negative ones and zero. Gives false if none has any text. }
function read_picture(const pattern: string; negative, zero: boolean; out p: picture): boolean;
var at: integer; has_point: boolean;
begin
  result := (negative or zero) and find_section(pattern, 1 + ord(zero), p);
  p.shows_minus := negative and not result;
  if not result then result := find_section(pattern, 0, p);
  p.wholes := 0;
  p.decimals := 0;
  p.least_wholes := 0;
  p.least_decimals := 0;
  p.has_commas := false;
  p.has_exponent := false;
  has_point := false;
  at := p.first;
  while (at <= p.last) and not p.has_exponent do begin
    if pattern[at] = '.' then has_point := true
    else if pattern[at] = ',' then p.has_commas := true
    else if not (pattern[at] in ['0', '#']) then p.has_exponent := is_exponent(pattern, at)
    else if has_point then begin
      inc(p.decimals);
      if pattern[at] = '0' then p.least_decimals := p.decimals
    end else begin
      inc(p.wholes);
      if (pattern[at] = '0') or (p.least_wholes > 0) then inc(p.least_wholes)
    end;
    at := after(pattern, at)
  end
end;

{ A text that fills a `float_text` may have been cut. }
procedure check_picture(count: integer);
begin
  if count >= high(float_text) then
    range_error('value out of range: the result of `formatfloat` has more than {i} characters', high(float_text) - 1)
end;

procedure put(var s: float_text; character: char);
begin
  check_picture(length(s) + 1);
  s := s + character
end;

{ Makes `digits`, which `str` wrote, just the digits to show. Gives how many are before the point. }
function trim_digits(var digits: float_text; const p: picture; out exponent: integer): integer;
var negative: boolean;
begin
  check_picture(length(digits));
  exponent := 0;
  if p.has_exponent then begin
    exponent := take_exponent(digits, negative);
    result := p.wholes;
    if digits[1] <> '0' then exponent := exponent + 1 - result;
    while length(digits) < result + p.decimals do put(digits, '0');
    if (result + p.decimals = 1) and (digits[2] >= '5') then
      { `str` writes no fewer than two digits, so it was asked for all. }
      if digits[1] < '9' then digits[1] := succ(digits[1])
      else begin
        digits[1] := '1';
        inc(exponent)
      end;
    setlength(digits, result + p.decimals)
  end else begin
    if digits[1] = '0' then delete(digits, 1, 1);
    result := length(digits) - p.decimals - ord(p.decimals > 0);
    delete(digits, result + 1, 1);
    while result < p.least_wholes do begin
      check_picture(length(digits) + 1);
      insert('0', digits, 1);
      inc(result)
    end
  end;
  while (length(digits) > result + p.least_decimals) and (digits[length(digits)] = '0') do setlength(digits, length(digits) - 1)
end;

{ Writes the section, with the digits in their places. Those that have none go before the first. }
procedure fill_picture(var s: float_text; const pattern: string; const p: picture; var digits: float_text);
var at, i, wholes, exponent, places, written: integer; in_exponent: boolean;
begin
  wholes := trim_digits(digits, p, exponent);
  s := '';
  if p.shows_minus then
    for i := 1 to length(digits) do
      if digits[i] <> '0' then s := '-';
  places := p.wholes;
  written := 0;
  in_exponent := false;
  at := p.first;
  while at <= p.last do begin
    if pattern[at] in ['''', '"'] then
      for i := at + 1 to min(after(pattern, at) - 2, p.last) do put(s, pattern[i])
    else if in_exponent then put(s, pattern[at])
    else if is_exponent(pattern, at) then begin
      put(s, pattern[at]);
      i := at + 1;
      at := i;
      while (at < p.last) and (pattern[at + 1] in ['0', '#']) do inc(at);
      append_exponent(s, exponent, min(at - i, 4), pattern[i] = '+');
      check_picture(length(s));
      in_exponent := true
    end else if pattern[at] in ['0', '#', '.'] then begin
      if pattern[at] <> '.' then dec(places);
      while (written < wholes - places) and (written < length(digits)) do begin
        if written = wholes then put(s, '.');
        inc(written);
        put(s, digits[written]);
        if p.has_commas and (written < wholes) and ((wholes - written) mod 3 = 0) then put(s, ',')
      end
    end else if pattern[at] <> ',' then put(s, pattern[at]);
    at := after(pattern, at)
  end
end;

function formatfloat(const pattern: string; value: single): float_text;
var p: picture; digits: float_text;
begin
  if not isnan(value) and not isinfinite(value) and read_picture(pattern, value < 0, value = 0, p) then begin
    if not p.has_exponent then str(abs(value):0:p.decimals, digits)
    else if p.wholes + p.decimals < 2 then str(abs(value):17 + 6, digits)
    else str(abs(value):min(p.wholes + p.decimals, 17) + 6, digits);
    if p.has_exponent or (abs(value) < 1e18) then begin
      fill_picture(result, pattern, p, digits);
      exit
    end
  end;
  set_float(result, value, ffGeneral, double_digits, 0)
end;

function formatfloat(const pattern: string; value: double): float_text;
var p: picture; digits: float_text;
begin
  if not isnan(value) and not isinfinite(value) and read_picture(pattern, value < 0, value = 0, p) then begin
    if not p.has_exponent then str(abs(value):0:p.decimals, digits)
    else if p.wholes + p.decimals < 2 then str(abs(value):17 + 7, digits)
    else str(abs(value):min(p.wholes + p.decimals, 17) + 7, digits);
    if p.has_exponent or (abs(value) < 1e18) then begin
      fill_picture(result, pattern, p, digits);
      exit
    end
  end;
  set_float(result, value, ffGeneral, double_digits, 0)
end;

function isleapyear(year: integer): boolean;
begin
  result := (year mod 4 = 0) and ((year mod 100 <> 0) or (year mod 400 = 0))
end;

{ The `TDateTime` of the first of January. }
function new_year(year: integer): integer;
begin
  dec(year);
  result := 365 * year + year div 4 - year div 100 + year div 400 - 693593
end;

function tryencodedate(year, month, day: integer; out date: TDateTime): boolean;
begin
  date := 0;
  result := (year >= 1) and (year <= 9999) and (month >= 1) and (month <= 12)
    and (day >= 1) and (day <= MonthDays[isleapyear(year), month]);
  if not result then exit;
  for month := month - 1 downto 1 do inc(day, MonthDays[isleapyear(year), month]);
  date := new_year(year) + day - 1
end;

function encodedate(year, month, day: integer): TDateTime;
begin
  if not tryencodedate(year, month, day, result) then
    range_error('value out of range: there is no day {i} in month {i} of the year {i}', day, month, year)
end;

function tryencodetime(hour, minute, second, millisecond: word; out time: TDateTime): boolean;
begin
  time := 0;
  result := (hour < 24) and (minute < 60) and (second < 60) and (millisecond < 1000);
  if result then time := ((hour * 60 + minute) * 60 + second) * 1000 + millisecond;
  time := time / MSecsPerDay
end;

function encodetime(hour, minute, second, millisecond: word): TDateTime;
begin
  if not tryencodetime(hour, minute, second, millisecond, result) then
    range_error('value out of range: `encodetime` was given no time from 0:00:00.000 to 23:59:59.999')
end;

{ To the nearest millisecond, which may be the first of the next day. }
procedure split_date(date: TDateTime; out days, milliseconds: integer);
begin
  if not ((date > -693594) and (date < 2958466)) then range_error('value out of range: the date is not in the years 1 to 9999');
  days := trunc(date);
  milliseconds := round(abs(date - days) * MSecsPerDay);
  inc(days, milliseconds div MSecsPerDay);
  milliseconds := milliseconds mod MSecsPerDay
end;

procedure decodedate(date: TDateTime; out year, month, day: word);
var days, milliseconds: integer;
begin
  split_date(date, days, milliseconds);
  year := (days - new_year(1)) div 366 + 1;
  while new_year(year + 1) <= days do inc(year);
  day := days - new_year(year) + 1;
  month := 1;
  while day > MonthDays[isleapyear(year), month] do begin
    dec(day, MonthDays[isleapyear(year), month]);
    inc(month)
  end
end;

procedure decodetime(time: TDateTime; out hour, minute, second, millisecond: word);
var days, milliseconds: integer;
begin
  split_date(time, days, milliseconds);
  hour := milliseconds div 3600000;
  minute := milliseconds div 60000 mod 60;
  second := milliseconds div 1000 mod 60;
  millisecond := milliseconds mod 1000
end;

function dayofweek(date: TDateTime): integer;
var days, milliseconds: integer;
begin
  split_date(date, days, milliseconds);
  result := (days + 6) mod 7 + 1
end;

function incmonth(date: TDateTime; months: integer): TDateTime;
var year, month, day: word; days, milliseconds: integer;
begin
  decodedate(date, year, month, day);
  inc(months, 12 * year + month - 1);
  month := months mod 12 + 1;
  result := encodedate(months div 12, month, min(day, MonthDays[isleapyear(months div 12), month]));
  split_date(date, days, milliseconds);
  date := milliseconds;
  if result < 0 then result := result - date / MSecsPerDay else result := result + date / MSecsPerDay
end;

procedure append_field(var s: date_text; value, digits: integer);
var field: string[5];
begin
  str(value, field);
  s := s + stringofchar('0', digits - length(field)) + field
end;

function formatdatetime(const pattern: string; date: TDateTime): date_text;
var year, month, day, hour, minute, second, millisecond: word; at, next, count: integer; letter: char; follows_hour: boolean;
begin
  decodedate(date, year, month, day);
  decodetime(date, hour, minute, second, millisecond);
  result := '';
  follows_hour := false;
  at := 1;
  while at <= length(pattern) do begin
    letter := lowercase(pattern[at]);
    next := after(pattern, at);
    if letter in ['y', 'm', 'd', 'h', 'n', 's', 'z'] then
      while (next <= length(pattern)) and (lowercase(pattern[next]) = letter) do inc(next);
    count := next - at;
    if (letter in ['a', 'c', 't']) or (letter = 'd') and (count > 4) then
      input_error('bad input: `formatdatetime` has no `am/pm`, `c`, `t` or `ddddd`; see character {i} of its pattern', at);
    if (letter = 'm') and follows_hour then letter := 'n';
    case letter of
      'y': if count > 2 then append_field(result, year, 4) else append_field(result, year mod 100, 2);
      'm':
        if count > 3 then result := result + LongMonthNames[month]
        else if count = 3 then result := result + ShortMonthNames[month]
        else append_field(result, month, count);
      'd':
        if count = 4 then result := result + LongDayNames[dayofweek(date)]
        else if count = 3 then result := result + ShortDayNames[dayofweek(date)]
        else append_field(result, day, count);
      'h': append_field(result, hour, min(count, 2));
      'n': append_field(result, minute, min(count, 2));
      's': append_field(result, second, min(count, 2));
      'z': append_field(result, millisecond, 3 * ord(count > 1));
      '/': result := result + '-';
      '''', '"': result := result + copy(pattern, at + 1, count - 2)
      else result := result + pattern[at]
    end;
    if letter in ['y', 'm', 'd', 'h', 'n', 's', 'z'] then follows_hour := letter = 'h';
    at := next
  end;
  if length(result) = high(result) then
    range_error('value out of range: the result of `formatdatetime` has more than {i} characters', high(result) - 1)
end;

type
  { How much of `%index:-width.precision` has been read. }
  format_stage = (format_in_text, format_after_index, format_after_width, format_after_precision);
  format_state = record
    { The argument that comes next, from 0, and the position in the pattern. }
    index, at: integer;
    stage: format_stage;
    { The number that was read last, or -1 for none. In the end it is the precision. }
    number: integer;
    width: integer;
    is_left: boolean;
    { The letter that takes the argument, or `*`. }
    kind: char
  end;

{ `format(pattern, [a, b])` is compiled to `format_begin`, and then a `format_put` of the argument `state.index`, or
  `format_lacks` if there is none, for as long as `format_next` is true. }
procedure format_begin(var state: format_state; var s: string);
begin
  state.index := 0;
  state.at := 1;
  state.stage := format_in_text;
  s := ''
end;

{ Passes the next character of the pattern if it is this one. }
function skips(var state: format_state; const pattern: string; character: char): boolean;
begin
  result := (state.at <= length(pattern)) and (pattern[state.at] = character);
  if result then inc(state.at)
end;

{ Reads a number, or -1 for none, and goes on to `stage`. Gives true for `*`, which leaves the number to an argument. }
function wants_number(var state: format_state; const pattern: string; stage: format_stage): boolean;
begin
  state.stage := stage;
  state.kind := '*';
  state.number := -1;
  result := skips(state, pattern, '*');
  if not result then
    while (state.at <= length(pattern)) and (pattern[state.at] in ['0'..'9']) do begin
      state.number := min(max(state.number, 0) * 10 + ord(pattern[state.at]) - ord('0'), 1000000);
      inc(state.at)
    end
end;

{ Pads what was added after the first `start` characters to the width of the field. }
procedure justify(const state: format_state; var s: string; start: integer);
begin
  check_length(start + state.width);
  while length(s) < start + state.width do
    if state.is_left then s := s + ' ' else insert(' ', s, start + 1)
end;

function format_next(var state: format_state; const pattern: string; var s: string): boolean;
begin
  repeat
    result := false;
    case state.stage of
      format_in_text:
        if state.at > length(pattern) then exit
        else if skips(state, pattern, '%') then begin
          state.is_left := false;
          result := wants_number(state, pattern, format_after_index)
        end else begin
          append(s, pattern[state.at]);
          inc(state.at)
        end;
      format_after_index: begin
        if skips(state, pattern, ':') then begin
          state.index := max(state.number, 0);
          state.number := -1
        end;
        state.stage := format_after_width;
        if state.number < 0 then begin
          state.is_left := skips(state, pattern, '-');
          result := wants_number(state, pattern, format_after_width)
        end
      end;
      format_after_width: begin
        state.width := max(state.number, 0);
        state.number := -1;
        state.stage := format_after_precision;
        if skips(state, pattern, '.') then begin
          result := wants_number(state, pattern, format_after_precision);
          state.number := max(state.number, 0)
        end
      end;
      format_after_precision: begin
        if state.at > length(pattern) then input_error('bad input: the pattern of `format` ends within a `%`');
        state.kind := lowercase(pattern[state.at]);
        if not (state.kind in ['d', 'u', 'x', 's', 'f', 'e', 'g', 'n', 'm', '%']) then
          input_error('bad input: `format` knows no {c} after a `%`', ord(pattern[state.at]));
        inc(state.at);
        state.stage := format_in_text;
        result := state.kind <> '%';
        if not result then begin
          append(s, '%');
          justify(state, s, length(s) - 1)
        end
      end
    end
  until result
end;

procedure format_lacks(var state: format_state);
begin
  input_error('bad input: the pattern of `format` needs at least {i} arguments', state.index + 1)
end;

procedure does_not_suit(const state: format_state);
begin
  input_error('bad input: argument {i} of `format` does not suit its {c} in the pattern', state.index + 1, ord(state.kind))
end;

{ Adds the first `count` characters as a field, with zeros after the sign if there are fewer than `digits`. }
procedure put_field(var state: format_state; var s: string; const field: string; count, digits: integer);
var start, sign: integer;
begin
  start := length(s);
  sign := ord((count > 0) and (field[1] = '-'));
  check_length(start + max(count, sign + digits));
  s := s + copy(field, 1, count);
  while length(s) < start + sign + digits do insert('0', s, start + sign + 1);
  justify(state, s, start);
  inc(state.index)
end;

{ The number for a `*`. The sign of a width is passed over. }
procedure put_number(var state: format_state; number: integer);
begin
  number := min(max(number, -1000000), 1000000);
  if state.stage = format_after_precision then state.number := max(number, 0) else state.number := abs(number);
  inc(state.index)
end;

procedure format_put(var state: format_state; var s: string; value: integer);
var field: text_of_32_bits;
begin
  case state.kind of
    'd': str(value, field);
    'u': str(cardinal(value), field);
    'x': field := inttohex(value, 1);
    '*': begin
      put_number(state, value);
      exit
    end
    else does_not_suit(state)
  end;
  put_field(state, s, field, length(field), state.number)
end;

procedure format_put(var state: format_state; var s: string; value: cardinal);
var field: text_of_32_bits;
begin
  case state.kind of
    'd', 'u': str(value, field);
    'x': field := inttohex(value, 1);
    '*': begin
      put_number(state, integer(min(value, 1000000)));
      exit
    end
    else does_not_suit(state)
  end;
  put_field(state, s, field, length(field), state.number)
end;

procedure format_put(var state: format_state; var s: string; value: int64);
var field: text_of_64_bits;
begin
  case state.kind of
    'd': str(value, field);
    'u': str(qword(value), field);
    'x': field := inttohex(value, 1);
    '*': begin
      put_number(state, integer(min(max(value, -1000000), 1000000)));
      exit
    end
    else does_not_suit(state)
  end;
  put_field(state, s, field, length(field), state.number)
end;

procedure format_put(var state: format_state; var s: string; value: qword);
var field: text_of_64_bits;
begin
  case state.kind of
    'd', 'u': str(value, field);
    'x': field := inttohex(value, 1);
    '*': begin
      put_number(state, integer(min(value, 1000000)));
      exit
    end
    else does_not_suit(state)
  end;
  put_field(state, s, field, length(field), state.number)
end;

function float_form(const state: format_state): TFloatFormat;
begin
  result := ffGeneral;
  case state.kind of
    'g': ;
    'f': result := ffFixed;
    'n': result := ffNumber;
    'm': result := ffCurrency
    else does_not_suit(state)
  end
end;

procedure format_put(var state: format_state; var s: string; value: single);
var field: float_text;
begin
  if state.kind = 'e' then set_float(field, value, ffExponent, state.number, 3)
  else set_float(field, value, float_form(state), state.number, state.number);
  put_field(state, s, field, length(field), 0)
end;

procedure format_put(var state: format_state; var s: string; value: double);
var field: float_text;
begin
  if state.kind = 'e' then set_float(field, value, ffExponent, state.number, 3)
  else set_float(field, value, float_form(state), state.number, state.number);
  put_field(state, s, field, length(field), 0)
end;

procedure format_put(var state: format_state; var s: string; const value: string);
begin
  if state.kind <> 's' then does_not_suit(state);
  if state.number < 0 then state.number := length(value);
  put_field(state, s, value, min(length(value), state.number), 0)
end;

procedure format_put(var state: format_state; var s: string; value: char);
var field: string[1];
begin
  field := value;
  format_put(state, s, field)
end;

end.
