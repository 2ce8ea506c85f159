{ Strings. A parameter named `s` or `source` is the address of a length, which the characters follow.
  What does not fit is cut off, and positions outside a string are mended, as in Free Pascal. }

procedure assign_string(s, capacity, source: integer);
var count: integer;
begin
  count := min(peek(source), capacity);
  copy_cells(s, source, count + 1);
  poke(s, count)
end;

procedure append_char(s, capacity, character: integer);
var count: integer;
begin
  count := peek(s) + 1;
  if count <= capacity then begin
    poke(s + count, character);
    poke(s, count)
  end
end;

procedure append_chars(s, capacity, first, count: integer);
var used: integer;
begin
  used := peek(s);
  count := min(count, capacity - used);
  if count > 0 then begin
    copy_cells(s + used + 1, first, count);
    poke(s, used + count)
  end
end;

procedure append_string(s, capacity, source: integer);
begin
  append_chars(s, capacity, source + 1, peek(source))
end;

procedure set_length(s, capacity, count: integer);
begin
  poke(s, min(count, capacity))
end;

procedure copy_string(s, source, start, count: integer);
begin
  start := max(start, 1);
  count := max(min(count, peek(source) - start + 1), 0);
  if count > 0 then copy_cells(s + 1, source + start, count);
  poke(s, count)
end;

{ `source` may be `s`: the tail moves to beyond its length. }
procedure insert_string(source, s, capacity, start: integer);
var used, added, kept: integer;
begin
  used := peek(s);
  start := min(max(start, 1), used + 1);
  added := min(peek(source), capacity - start + 1);
  if added <= 0 then exit;
  kept := min(used, capacity - added) - start + 1;
  if kept > 0 then copy_cells(s + start + added, s + start, kept);
  copy_cells(s + start, source + 1, added);
  poke(s, start - 1 + added + kept)
end;

procedure delete_chars(s, start, count: integer);
var rest: integer;
begin
  if (start < 1) or (start > peek(s)) or (count <= 0) then exit;
  rest := max(peek(s) - start + 1 - count, 0);
  if rest > 0 then copy_cells(s + start, s + start + count, rest);
  poke(s, start - 1 + rest)
end;

function position(source, s, start: integer): integer;
var count, first, i: integer;
begin
  count := peek(source);
  if (count = 0) or (start < 1) then exit(0);
  first := peek(source + 1);
  for i := start to peek(s) - count + 1 do
    if (peek(s + i) = first) and (compare_cells(s + i, source + 1, count) = 0) then exit(i);
  result := 0
end;

{ Negative, zero or positive. }
function compare_chars(left, left_count, right, right_count: integer): integer;
begin
  result := compare_cells(left, right, min(left_count, right_count));
  if result = 0 then result := left_count - right_count
end;

function terminated_length(first, count: integer): integer;
begin
  result := 0;
  while (result < count) and (peek(first + result) <> 0) do result := result + 1
end;

procedure pad_chars(target, room, first, count: integer);
begin
  fill_cells(target, 0, room);
  copy_cells(target, first, min(count, room))
end;

function upper_case(character: char): char;
begin
  if character in ['a'..'z'] then result := chr(ord(character) - 32) else result := character
end;

function lower_case(character: char): char;
begin
  if character in ['A'..'Z'] then result := chr(ord(character) + 32) else result := character
end;

procedure recase_string(s, source: integer; upper: boolean);
var i: integer;
begin
  poke(s, peek(source));
  for i := 1 to peek(source) do
    if upper then poke(s + i, upper_case(chr(peek(source + i))))
    else poke(s + i, lower_case(chr(peek(source + i))))
end;

function stringofchar(character: char; count: integer): string;
begin
  count := min(max(count, 0), 255);
  poke(address_of(result), count);
  fill_cells(address_of(result) + 1, character, count)
end;

function space(count: byte): string;
begin
  poke(address_of(result), count);
  fill_cells(address_of(result) + 1, ' ', count)
end;

{ The last `count` digits, each of `bits` bits. }
procedure power_of_two_digits(s, value, count, bits: integer);
var i, digit: integer;
begin
  poke(s, count);
  for i := count downto 1 do begin
    digit := value and (1 shl bits - 1);
    if digit < 10 then poke(s + i, ord('0') + digit) else poke(s + i, ord('A') + digit - 10);
    value := value shr bits
  end
end;

function hexstr(value: cardinal; count: byte): string;
begin
  power_of_two_digits(address_of(result), value, count, 4)
end;

function octstr(value: cardinal; count: byte): string;
begin
  power_of_two_digits(address_of(result), value, count, 3)
end;

function binstr(value: cardinal; count: byte): string;
begin
  power_of_two_digits(address_of(result), value, count, 1)
end;

{ Reads at most `room` characters of the current line, and gives their number. }
function read_part(var f: stream; target, room: integer): integer;
begin
  result := 0;
  while result < room do begin
    fetch(f);
    if f.state <> at_component then exit;
    poke(target + result, f.buffer);
    result := result + 1;
    f.state := unfetched
  end
end;

procedure read_string(var f: stream; s, capacity: integer);
begin
  poke(s, read_part(f, s + 1, capacity))
end;

procedure read_chars(var f: stream; first, count: integer);
begin
  fill_cells(first, 0, max(count, 0));
  read_part(f, first, count)
end;
