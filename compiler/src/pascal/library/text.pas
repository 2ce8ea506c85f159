{ Text: lines, characters, strings and integers. A stream at address 0 is the standard output. }

const
  end_of_file = 26;
  { While text is read, a stream's `last` is `line_feed` only before the first byte. These stand in for a byte. }
  line_ended = -2;
  one_of_mark = -3;
  two_of_mark = -4;
  { Added to a byte that comes right after a number, and is no blank. }
  touching = 256;
  { Added to the byte which showed that the text only began like a byte-order mark, and which is yet to be fetched.
    While the mark's second byte is to come before it, this is added twice. }
  held = 1024;
  { Outside a string, a stream's `count` is a sign for a host that watches STORE: see `desktop/src/dropped.rs`.
    The last two have the first character that is dropped in their lowest byte. }
  text_begins = -$5EAD7E00;
  dropping_text = -$5EAD7D00;
  refusing_text = -$5EAD7C00;

function next_byte(var f: stream): integer;
begin
  if uses_val and (f.device = in_string) then begin
    f.count := f.count + 1;
    if f.count > peek_char(f.source) then exit(-1);
    result := peek_char(f.source + f.count)
  end else if uses_files and (f.device = on_host) then result := host_read(address_of(f))
  else if uses_input then result := in_byte()
  else result := -1
end;

{ LF, CR LF and CR all end a line, and so does the end of a file whose last line is open.
  A byte-order mark at the start is skipped. All of this is one procedure because it is the deepest of all that
  read, and a call would need more STORE. }
procedure fetch(var f: stream);
var next: integer;
begin
  if f.mode <> reading then wrong_mode(f);
  if f.state <> unfetched then exit;
  if reads_numbers and not is_iso and (f.last = line_feed) and (not uses_val or (f.device <> in_string)) then
    f.count := text_begins;
  repeat
    next := f.last;
    if reads_host and (next >= held - 1) then next := next - held else if next <> -1 then next := next_byte(f);
    if (next = line_feed) and (f.last = carriage_return) then f.last := line_ended
    else if not reads_host or (next < $BB) then break
    { A temporary file gives back just what was written to it. }
    else if (next = $EF) and (f.last = line_feed) and (not uses_val or (f.device <> in_string))
      and (not uses_files or (f.device = on_console) or (f.source <> 0)) then f.last := one_of_mark
    else if (next = $BB) and (f.last = one_of_mark) then f.last := two_of_mark
    else if (next = $BF) and (f.last = two_of_mark) then f.last := line_ended
    else break
  until false;
  f.state := at_component;
  f.buffer := next;
  if reads_host and (f.last <= one_of_mark) then begin
    f.buffer := $EF;
    next := next + held;
    if f.last = two_of_mark then next := next + held
  end else if reads_host and (next > 255) then f.buffer := $BB
  else if has_free_pascal_input then begin
    { Free Pascal shows each byte of a line end, adds none to the last line, and has #26 after it. }
    if next < 0 then begin
      f.state := at_end;
      if f.last = -1 then f.buffer := 0 else f.buffer := end_of_file
    end else if next in [line_feed, carriage_return] then begin
      f.state := at_line_break;
      next := line_ended
    end
  end else if next in [-1, line_feed, carriage_return] then begin
    f.buffer := ord(' ');
    if (next < 0) and (f.last in [line_ended..-1, line_feed, carriage_return]) then f.state := at_end
    else f.state := at_line_break;
    if next = line_feed then next := line_ended
  end;
  f.last := next
end;

function text_buffer(var f: stream): integer;
begin
  if f.mode = reading then fetch(f);
  result := address_of(f.buffer)
end;

{ Free Pascal's #26 can be read, once. }
procedure get_text(var f: stream);
begin
  fetch(f);
  if (f.state = at_end) and not (has_free_pascal_input and (f.buffer = end_of_file)) then
    input_error('bad input: reading past the end of the text');
  f.state := unfetched
end;

function at_text_end(var f: stream): boolean;
begin
  if f.mode = writing then exit(true);
  fetch(f);
  result := f.state = at_end
end;

function at_line_end(var f: stream): boolean;
begin
  fetch(f);
  if is_iso and (f.state = at_end) then file_error('file error: `eoln` at the end of the file');
  result := f.state <> at_component
end;

function seek_line_end(var f: stream): boolean;
begin
  while not at_line_end(f) and ((f.buffer = ord(' ')) or (f.buffer = 9)) do get_text(f);
  result := f.state <> at_component
end;

function seek_text_end(var f: stream): boolean;
begin
  while seek_line_end(f) and (f.state <> at_end) do get_text(f);
  result := f.state = at_end
end;

function read_char(var f: stream): char;
begin
  get_text(f);
  result := chr(f.buffer)
end;

{ Text that touches a number is probably a part of it, as in `3,5`. All of the line is read before the trap, so that
  the host can quote it. }
procedure read_line_end(var f: stream);
begin
  fetch(f);
  if reads_numbers and not is_iso and (f.last = f.buffer + touching) then
    if has_free_pascal_input then f.count := refusing_text + f.buffer else f.count := dropping_text + f.buffer;
  while f.state = at_component do advance(f);
  if reads_numbers and not is_iso then begin
    if has_free_pascal_input and (f.count and -256 = refusing_text) then
      input_error('bad input: `readln` would drop text that touches a number, beginning with {c}', f.count and 255);
    f.count := 0
  end;
  { A line feed that follows is then a part of this line end. }
  if has_free_pascal_input and (f.buffer = carriage_return) then f.last := f.buffer;
  if is_iso or (f.state <> at_end) then get_text(f)
end;

{ Goes on from a character that was fetched, and fetches the next. }
procedure advance(var f: stream);
begin
  f.state := unfetched;
  fetch(f)
end;

{ Skips blanks and line ends, and then a sign. Gives whether that is a minus. }
function scan_sign(var f: stream): boolean;
begin
  fetch(f);
  while (f.state <> at_end) and (f.buffer in [9..13, ord(' ')]) do advance(f);
  result := f.buffer = ord('-');
  if result or (f.buffer = ord('+')) then advance(f)
end;

{ 16 or more for what is no digit. }
function digit_value(character: integer): integer;
begin
  if character in [ord('0')..ord('9')] then exit(character - ord('0'));
  if (character or 32) in [ord('a')..ord('f')] then exit((character or 32) - ord('a') + 10);
  result := 16
end;

type scan_result = (scanned, no_digit, too_large);

function scan_digits(var f: stream; base: integer; greatest: cardinal; var value: cardinal): scan_result;
var digit: cardinal;
begin
  result := no_digit;
  value := 0;
  digit := digit_value(f.buffer);
  while digit < cardinal(base) do begin
    if (digit > greatest) or (value > (greatest - digit) div cardinal(base)) then exit(too_large);
    value := value * base + digit;
    result := scanned;
    advance(f);
    digit := digit_value(f.buffer)
  end
end;

procedure no_number(var f: stream);
begin
  if f.state = at_end then input_error('bad input: expected a number, found the end of the text');
  if f.state = at_line_break then input_error('bad input: expected a digit, found the end of the line');
  input_error('bad input: expected a digit, found {c}', f.buffer)
end;

function read_integer(var f: stream; unsigned: boolean): integer;
var negative: boolean; greatest, value: cardinal; outcome: scan_result;
begin
  negative := scan_sign(f);
  if unsigned then greatest := ord(negative) - 1 else greatest := maxint + ord(negative);
  outcome := scan_digits(f, 10, greatest, value);
  if outcome = no_digit then no_number(f);
  if outcome = too_large then input_error('bad input: the number does not fit its variable');
  if not is_iso and (f.buffer > ord(' ')) then f.last := f.buffer + touching;
  if negative then result := -value else result := value
end;

{ For `val`: 0 if all of the string was read and was a number, or else where it goes wrong. }
function fault_position(var f: stream; is_number: boolean): integer;
begin
  if is_number and (f.count > peek_char(f.source)) then result := 0 else result := min(f.count, peek_char(f.source) + 1)
end;

{ Passes the prefix of a number in the string `s`, which `f` reads. }
function scan_base(var f: stream; s: integer): integer;
begin
  result := 10;
  if (f.buffer = ord('0')) and (f.count < peek_char(s)) and (peek_char(s + f.count + 1) or 32 = ord('x')) then advance(f);
  case chr(f.buffer) of
    '$', 'x', 'X': result := 16;
    '%': result := 2;
    '&': result := 8;
    else
  end;
  if result <> 10 then advance(f)
end;

function integer_of_string(s, least, greatest: integer; unsigned: boolean; var fault: integer): integer;
var f: stream; negative: boolean; base: integer; largest, value: cardinal;
begin
  open_reader(f, s);
  negative := scan_sign(f);
  base := scan_base(f, s);
  if not negative then largest := greatest
  else if unsigned or (least >= 0) then largest := 0
  else largest := -least;
  { Any 32 bits may be given in another base. }
  if (base <> 10) and (greatest = maxint) and (least < -maxint) then largest := $ffffffff;
  fault := fault_position(f, scan_digits(f, base, largest, value) = scanned);
  if negative then result := -value else result := value;
  if (fault = 0) and (unsigned and (value < cardinal(least)) or not unsigned and ((result < least) or (result > greatest))) then
    fault := peek_char(s);
  if fault <> 0 then result := 0
end;

procedure put_char(var f: stream; character: char);
begin
  if not (has_text_variables or uses_str) or (address_of(f) = 0) then out_char(character)
  else begin
    if f.mode <> writing then wrong_mode(f);
    f.last := ord(character);
    if uses_str and (f.device = in_string) then append_char(f.source, f.count, ord(character))
    else if uses_files and (f.device = on_host) then host_write(address_of(f), ord(character))
    else if uses_errors and (address_of(f) = address_of(standard_error)) then host_error(ord(character))
    else out_char(character)
  end
end;

procedure put_text(var f: stream);
begin
  put_char(f, chr(f.buffer))
end;

procedure new_page(var f: stream);
begin
  if f.last <> line_feed then put_char(f, chr(line_feed));
  put_char(f, #12);
  f.last := line_feed
end;

{ The spaces that fill a field of which `used` places are taken. }
procedure pad(var f: stream; used, width: integer);
begin
  while used < width do begin
    put_char(f, ' ');
    used := used + 1
  end
end;

procedure write_char(var f: stream; character: char; width: integer);
begin
  pad(f, 1, width);
  put_char(f, character)
end;

procedure write_chars(var f: stream; first, count, width: integer);
var i: integer;
begin
  count := max(count, 0);
  pad(f, count, width);
  if not (has_text_variables or uses_str) or (address_of(f) = 0) then out_chars(first, count)
  else for i := 0 to count - 1 do put_char(f, chr(peek_char(first + i)))
end;

{ The standard cuts a string to its field. }
procedure write_cut(var f: stream; first, count, width: integer);
begin
  if (width > 0) and (width < count) then count := width;
  write_chars(f, first, count, width)
end;

procedure write_boolean(var f: stream; value: boolean; width: integer);
begin
  write_cut(f, characters_of('FALSETRUE') + 5 * ord(value), 5 - ord(value), width)
end;

{ Free Pascal puts a name at the left of its field. }
procedure write_name(var f: stream; s, width: integer);
begin
  write_chars(f, s + 1, peek_char(s), 0);
  pad(f, peek_char(s), width)
end;

procedure write_integer(var f: stream; value: integer; unsigned: boolean; width: integer);
var magnitude, scale: cardinal; negative: boolean; used: integer;
begin
  negative := (value < 0) and not unsigned;
  if negative then magnitude := -value else magnitude := value;
  scale := 1;
  used := 1 + ord(negative);
  while magnitude div scale >= 10 do begin
    scale := scale * 10;
    used := used + 1
  end;
  pad(f, used, width);
  if negative then put_char(f, '-');
  repeat
    put_char(f, chr(ord('0') + magnitude div scale mod 10));
    scale := scale div 10
  until scale = 0
end;

{ For `--check`: whether the buffer has no value because there is no more to read. }
function is_read_to_the_end(var f: stream): boolean;
begin
  result := (f.mode = reading) and at_text_end(f)
end;
