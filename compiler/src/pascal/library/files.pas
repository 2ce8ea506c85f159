{ File variables, and the files of the host, which knows each by the address of its variable. }

type
  file_device = (on_host, on_console, in_string);
  file_mode = (undefined, reading, writing);
  { While reading: what the buffer holds. Text is fetched only when it is looked at. }
  file_state = (unfetched, at_component, at_line_break, at_end);
  { The cells of a file variable; its buffer goes on from the last. }
  stream = record
    device: file_device;
    mode: file_mode;
    state: file_state;
    { The last byte that was read or written, or -1 after the end. }
    last: integer;
    { In a string: its address. For a program parameter with a path: not 0. }
    source: integer;
    { In a string: how many characters were read, or how many may be written. }
    count: integer;
    buffer: integer
  end;

const line_feed = 10;
const carriage_return = 13;

var standard_input: stream;
var standard_output: stream;
var standard_error: stream;

function host_bind(variable, position: integer): boolean; external name 'file.bind';
procedure host_reset(variable: integer); external name 'file.reset';
procedure host_rewrite(variable: integer); external name 'file.rewrite';
function host_read(variable: integer): integer; external name 'file.read';
procedure host_write(variable, value: integer); external name 'file.write';
procedure host_error(value: integer); external name 'file.error';

procedure open_stream(var f: stream; device: file_device; mode: file_mode);
begin
  f.device := device;
  f.mode := mode;
  f.state := unfetched;
  f.last := line_feed
end;

procedure open_input;
begin
  open_stream(standard_input, on_console, reading)
end;

procedure open_output;
begin
  open_stream(standard_output, on_console, writing)
end;

procedure open_error;
begin
  open_stream(standard_error, on_console, writing)
end;

procedure open_writer(var f: stream; s, capacity: integer);
begin
  open_stream(f, in_string, writing);
  f.source := s;
  f.count := capacity;
  if has_long_strings and (abs(capacity) > 255) then poke_char(s - 1, 0);
  poke_char(s, 0)
end;

procedure open_reader(var f: stream; s: integer);
begin
  open_stream(f, in_string, reading);
  f.source := s;
  f.count := 0
end;

procedure bind_file(var f: stream; position: integer);
begin
  if uses_files then f.source := ord(host_bind(address_of(f), position))
end;

procedure wrong_mode(var f: stream);
begin
  if f.mode = undefined then file_error('file error: the file needs `reset` or `rewrite` first');
  if f.mode = reading then file_error('file error: the file is open for reading, and cannot be written');
  file_error('file error: the file is open for writing, and cannot be read')
end;

procedure reset_file(var f: stream);
begin
  if f.device = on_console then begin
    if f.mode <> reading then wrong_mode(f)
  end else if uses_files then begin
    if (f.mode = undefined) and (f.source = 0) then
      file_error('file error: `reset` of a file that was never written, and has no path after `--`');
    host_reset(address_of(f));
    open_stream(f, on_host, reading)
  end
end;

procedure rewrite_file(var f: stream);
begin
  if f.device = on_console then begin
    if f.mode <> writing then wrong_mode(f)
  end else if uses_files then begin
    host_rewrite(address_of(f));
    open_stream(f, on_host, writing)
  end
end;

{ Where the cell `i` of a component lies in the buffer: the address of a cell, or the complement of a byte address.
  A node of the map is 0 for cells; 1 for bytes; 2 for an array, with the cells of an element in the file and here,
  and its node; or 3 for a record, with the start of each field in the file and here, and its node. }
function locate(cell, map, i: integer): integer;
var node: integer;
begin
  node := map + peek(map);
  while peek(node) > 1 do begin
    if peek(node) = 2 then begin
      cell := cell + i div peek(node + 1) * peek(node + 2);
      i := i mod peek(node + 1)
    end else begin
      while peek(node + 1) > i do node := node + 3;
      cell := cell + peek(node + 2);
      i := i - peek(node + 1)
    end;
    node := map + peek(node + 3)
  end;
  if peek(node) = 0 then result := cell + i else result := not (4 * cell + i)
end;

procedure set_component_cell(place, cell: integer);
begin
  if place >= 0 then poke(place, cell)
  else if cell shr 8 = 0 then poke_char(not place, cell)
  else file_error('file error: the file has {i} where its component has a byte', cell)
end;

function component_cell(place: integer): integer;
begin
  if place >= 0 then result := peek(place) else result := peek_char(not place)
end;

{ Each cell is `bytes` bytes in the file, the lowest first. More than 4 is the address of a map, and stands for 4. }
procedure fetch_component(var f: stream; cells, bytes: integer);
var i, j, cell, next: integer;
begin
  f.state := at_component;
  if uses_files then
    for i := 0 to max(cells, 1) - 1 do begin
      cell := 0;
      for j := 0 to bytes - 1 do begin
        if has_file_maps and (j = 4) then break;
        next := host_read(address_of(f));
        if next < 0 then begin
          if i + j > 0 then file_error('file error: the file ends within a component');
          f.state := at_end;
          exit
        end;
        cell := cell or (next shl (8 * j))
      end;
      if has_file_maps and (bytes > 4) then set_component_cell(locate(address_of(f.buffer), bytes, i), cell)
      else poke(address_of(f.buffer) + i, cell)
    end
end;

procedure reset_components(var f: stream; cells, bytes: integer);
begin
  reset_file(f);
  fetch_component(f, cells, bytes)
end;

procedure expect_component(var f: stream);
begin
  if f.mode <> reading then wrong_mode(f);
  if f.state = at_end then file_error('file error: reading past the end of the file')
end;

procedure get_component(var f: stream; cells, bytes: integer);
begin
  expect_component(f);
  fetch_component(f, cells, bytes)
end;

procedure put_component(var f: stream; cells, bytes: integer);
var i, j: integer;
begin
  if f.mode <> writing then wrong_mode(f);
  if uses_files then
    for i := 0 to max(cells, 1) - 1 do
      if has_file_maps and (bytes > 4) then
        for j := 0 to 3 do
          host_write(address_of(f), (component_cell(locate(address_of(f.buffer), bytes, i)) shr (8 * j)) and 255)
      else for j := 0 to bytes - 1 do host_write(address_of(f), (peek(address_of(f.buffer) + i) shr (8 * j)) and 255)
end;

function at_file_end(var f: stream): boolean;
begin
  if f.mode = undefined then wrong_mode(f);
  result := (f.mode = writing) or (f.state = at_end)
end;
