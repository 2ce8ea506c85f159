{ Strings. A string that is changed is `s`, the address just before its first character, and its `capacity`.
  Its length lies at `s`; with a capacity above 255 that is the high byte, and the low one is before it.
  `source` is a string of at most 255 characters. Any other text is `first` and `count`.

  What does not fit is cut off, unless the capacity is given negative. Positions outside a string are mended,
  as in Free Pascal. Addresses are those of bytes, unless the program is laid out in cells. }

{ The capacity, for a string that wants so many characters. }
function room_for(wanted, capacity: integer): integer;
begin
  result := abs(capacity);
  if (capacity = -255) and (wanted > result) then
    range_error('value out of range: {i} characters do not fit a `string`, which holds 255; declare a `string[N]`', wanted);
  if (capacity < 0) and (wanted > result) then
    range_error('value out of range: {i} characters do not fit any string; a `string[N]` holds up to {i}', wanted, result)
end;

procedure assign_string(s, capacity, source: integer);
var count: integer;
begin
  if may_refuse_text then capacity := abs(capacity);
  count := min(peek_char(source), capacity);
  copy_chars(s, source, count + 1);
  poke_char(s, count)
end;

procedure assign_chars(s, capacity, first, count: integer);
begin
  if may_refuse_text then capacity := room_for(count, capacity);
  count := min(count, capacity);
  copy_chars(s + 1, first, count);
  set_length_at(s, capacity, count)
end;

procedure append_char(s, capacity, character: integer);
var count: integer;
begin
  count := length_at(s, capacity) + 1;
  if may_refuse_text then capacity := room_for(count, capacity);
  if count <= capacity then begin
    poke_char(s + count, character);
    set_length_at(s, capacity, count)
  end
end;

procedure append_chars(s, capacity, first, count: integer);
var used: integer;
begin
  used := length_at(s, capacity);
  if may_refuse_text then capacity := room_for(used + count, capacity);
  count := min(count, capacity - used);
  if count > 0 then begin
    copy_chars(s + used + 1, first, count);
    set_length_at(s, capacity, used + count)
  end
end;

procedure append_string(s, capacity, source: integer);
begin
  append_chars(s, capacity, source + 1, peek_char(source))
end;

{ `copy`: `wanted` characters from the position `start`. }
procedure append_part(s, capacity, first, count, start, wanted: integer);
begin
  if start > 1 then begin
    first := first + start - 1;
    count := count - start + 1
  end;
  if wanted < count then count := wanted;
  start := length_at(s, capacity);
  if may_refuse_text then capacity := room_for(start + count, capacity);
  count := min(count, capacity - start);
  if count > 0 then begin
    copy_chars(s + start + 1, first, count);
    set_length_at(s, capacity, start + count)
  end
end;

procedure append_repeated(s, capacity, character, count: integer);
var used: integer;
begin
  used := length_at(s, capacity);
  if may_refuse_text then capacity := room_for(used + min(count, maxint - used), capacity);
  count := min(count, capacity - used);
  if count > 0 then begin
    fill_chars(s + used + 1, character, count);
    set_length_at(s, capacity, used + count)
  end
end;

{ The last `count` digits of a number, each of `bits` bits. }
procedure append_digits(s, capacity, value, count, bits: integer);
var digit: integer;
begin
  while count > 0 do begin
    count := count - 1;
    if count * bits < 32 then digit := (value shr (count * bits)) and (1 shl bits - 1) else digit := 0;
    append_char(s, capacity, ord('0') + digit + 7 * ord(digit > 9))
  end
end;

procedure append_long_digits(s, capacity: integer; value: qword; count, bits: integer);
begin
  while count > 0 do begin
    count := count - 1;
    append_digits(s, capacity, integer(value shr (count * bits)) * ord(count * bits < 64), 1, bits)
  end
end;

procedure set_length(s, capacity, count: integer);
begin
  if may_refuse_text then capacity := room_for(count, capacity);
  set_length_at(s, capacity, min(count, capacity))
end;

{ The text may be all of `s`: the tail moves to beyond its length. }
procedure insert_chars(first, count, s, capacity, start: integer);
var kept: integer;
begin
  kept := length_at(s, capacity);
  if may_refuse_text then capacity := room_for(kept + count, capacity);
  start := min(max(start, 1), kept + 1);
  count := min(count, capacity - start + 1);
  if count <= 0 then exit;
  kept := min(kept, capacity - count) - start + 1;
  if kept > 0 then copy_chars(s + start + count, s + start, kept);
  copy_chars(s + start, first, count);
  set_length_at(s, capacity, start - 1 + count + kept)
end;

procedure delete_chars(s, capacity, start, count: integer);
var rest: integer;
begin
  rest := length_at(s, capacity) - start + 1;
  if (start < 1) or (rest <= 0) or (count <= 0) then exit;
  rest := rest - count;
  if rest > 0 then copy_chars(s + start, s + start + count, rest) else rest := 0;
  set_length_at(s, capacity, start - 1 + rest)
end;

function character_position(character, first, count, start: integer): integer;
var at: integer;
begin
  if (start >= 1) and (start <= count) then
    for at := first + start - 1 to first + count - 1 do
      if peek_char(at) = character then exit(at - first + 1);
  result := 0
end;

function position(wanted, size, first, count, start: integer): integer;
var at, initial: integer;
begin
  if (size = 0) or (start < 1) or (start > count - size + 1) then exit(0);
  initial := peek_char(wanted);
  for at := first + start - 1 to first + count - size do
    if (peek_char(at) = initial) and (order_chars(at, wanted, size) = 0) then exit(at - first + 1);
  result := 0
end;

{ Negative, zero or positive. }
function compare_chars(left, left_count, right, right_count: integer): integer;
begin
  result := min(left_count, right_count);
  { Most texts differ at once. }
  if result > 0 then
    if peek_char(left) <> peek_char(right) then exit(peek_char(left) - peek_char(right))
    else result := order_chars(left, right, result);
  if result = 0 then result := left_count - right_count
end;

function terminated_length(first, count: integer): integer;
begin
  result := 0;
  while (result < count) and (peek_char(first + result) <> 0) do result := result + 1
end;

procedure pad_chars(target, room, first, count: integer);
begin
  fill_chars(target, 0, room);
  copy_chars(target, first, min(count, room))
end;

{ `pack` and `unpack` of booleans, of which only a packed array has bytes. }
procedure pack_cells(target, first, count: integer);
var i: integer;
begin
  for i := 0 to count - 1 do poke_char(target + i, peek(first + i))
end;

procedure unpack_bytes(target, first, count: integer);
var i: integer;
begin
  for i := 0 to count - 1 do poke(target + i, peek_char(first + i))
end;

function upper_case(character: char): char;
begin
  if character in ['a'..'z'] then result := chr(ord(character) - 32) else result := character
end;

function lower_case(character: char): char;
begin
  if character in ['A'..'Z'] then result := chr(ord(character) + 32) else result := character
end;

procedure recase_chars(first, count: integer; upper: boolean);
var at: integer;
begin
  if count > 0 then
    for at := first to first + count - 1 do
      if upper then poke_char(at, upper_case(chr(peek_char(at)))) else poke_char(at, lower_case(chr(peek_char(at))))
end;

{ A call of one of the next five is an append. They run only when they are passed to a routine. }
function stringofchar(character: char; count: integer): string;
begin
  append_repeated(address_of(result), 255, ord(character), count)
end;

function space(count: byte): string;
begin
  append_repeated(address_of(result), 255, ord(' '), count)
end;

function hexstr(value: cardinal; count: byte): string;
begin
  append_digits(address_of(result), 255, value, count, 4)
end;

function octstr(value: cardinal; count: byte): string;
begin
  append_digits(address_of(result), 255, value, count, 3)
end;

function binstr(value: cardinal; count: byte): string;
begin
  append_digits(address_of(result), 255, value, count, 1)
end;

{ Reads at most `room` characters of the current line, and gives their number. }
function read_part(var f: stream; target, room: integer): integer;
begin
  result := 0;
  while result < room do begin
    fetch(f);
    if f.state <> at_component then exit;
    poke_char(target + result, f.buffer);
    result := result + 1;
    f.state := unfetched
  end
end;

procedure read_string(var f: stream; s, capacity: integer);
begin
  if has_unlimited_strings and (capacity < 0) then begin
    poke_char(s, read_part(f, s + 1, 255));
    if not at_line_end(f) then
      range_error('value out of range: the line does not fit a `string`, which holds 255; declare a `string[N]`')
  end else if has_long_strings and (capacity > 255) then set_length(s, capacity, read_part(f, s + 1, capacity))
  else poke_char(s, read_part(f, s + 1, capacity))
end;

procedure read_chars(var f: stream; first, count: integer);
begin
  fill_chars(first, 0, max(count, 0));
  read_part(f, first, count)
end;

function long_length(s, capacity: integer): integer;
begin
  result := peek_char(s);
  if abs(capacity) > 255 then result := result shl 8 or peek_char(s - 1)
end;

procedure set_long_length(s, capacity, count: integer);
begin
  if abs(capacity) > 255 then begin
    poke_char(s - 1, count and 255);
    count := count shr 8
  end;
  poke_char(s, count)
end;
