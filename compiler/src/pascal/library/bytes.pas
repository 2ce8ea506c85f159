{ Runs of bytes, as Free Pascal would have them. A run is an address and a form: 0 for packed bytes, or else the
  number of bytes that each cell stands for, negative if the cell has the sign of the last. }

procedure check_run(count, room: integer);
begin
  if count > room then
    range_error('value out of range: {i} bytes are wanted, and the variable has only {i} from there on', count, max(room, 0))
end;

function byte_at(start, form, i: integer): integer;
begin
  if form = 0 then result := peek_char(start + i)
  else result := (peek(start + i div abs(form)) shr (8 * (i mod abs(form)))) and 255
end;

{ Gives a cell the lowest `count` bytes of a value. It keeps the others, if it has more. }
procedure put_bytes(cell, form, value, count: integer);
begin
  if count < abs(form) then value := value and (1 shl (8 * count) - 1) or peek(cell) and ((-1) shl (8 * count));
  count := 32 - 8 * abs(form);
  if form < 0 then poke(cell, integer(value shl count) div (1 shl count)) else poke(cell, value shl count shr count)
end;

{ Between runs of one form other than 0, which may overlap. }
procedure move_cells(target, source, form, count: integer);
var cells, rest: integer;
begin
  cells := count div abs(form);
  count := count mod abs(form);
  if count > 0 then rest := peek(source + cells);
  copy_cells(target, source, cells);
  if count > 0 then put_bytes(target + cells, form, rest, count)
end;

procedure move_bytes(target, form, source, source_form, count: integer);
var i, done, value: integer;
begin
  done := 0;
  while done < count do begin
    value := 0;
    for i := min(max(abs(form), 1), count - done) - 1 downto 0 do
      value := value shl 8 or byte_at(source, source_form, done + i);
    if form = 0 then poke_char(target, value) else put_bytes(target, form, value, count - done);
    target := target + 1;
    done := done + max(abs(form), 1)
  end
end;

{ The form is not 0. }
procedure fill_bytes(target, form, value, count: integer);
begin
  while count > 0 do begin
    put_bytes(target, form, value * $01010101, count);
    target := target + 1;
    count := count - abs(form)
  end
end;

function compare_bytes(left, left_form, right, right_form, count: integer): integer;
var i: integer;
begin
  for i := 0 to count - 1 do begin
    if left_form or right_form = 0 then result := peek_char(left + i) - peek_char(right + i)
    else result := byte_at(left, left_form, i) - byte_at(right, right_form, i);
    if result <> 0 then exit
  end
end;
