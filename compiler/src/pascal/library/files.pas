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

function host_bind(variable, position: integer): boolean; external name 'file.bind';
procedure host_reset(variable: integer); external name 'file.reset';
procedure host_rewrite(variable: integer); external name 'file.rewrite';
function host_read(variable: integer): integer; external name 'file.read';
procedure host_write(variable, value: integer); external name 'file.write';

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

procedure open_writer(var f: stream; s, capacity: integer);
begin
  open_stream(f, in_string, writing);
  f.source := s;
  f.count := capacity;
  poke(s, 0)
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

{ Each cell is `bytes` bytes in the file, the lowest first. }
procedure fetch_component(var f: stream; cells, bytes: integer);
var i, j, cell, next: integer;
begin
  f.state := at_component;
  if uses_files then
    for i := 0 to max(cells, 1) - 1 do begin
      cell := 0;
      for j := 0 to bytes - 1 do begin
        next := host_read(address_of(f));
        if next < 0 then begin
          if i + j > 0 then file_error('file error: the file ends within a component');
          f.state := at_end;
          exit
        end;
        cell := cell or (next shl (8 * j))
      end;
      poke(address_of(f.buffer) + i, cell)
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
      for j := 0 to bytes - 1 do host_write(address_of(f), (peek(address_of(f.buffer) + i) shr (8 * j)) and 255)
end;

function at_file_end(var f: stream): boolean;
begin
  if f.mode = undefined then wrong_mode(f);
  result := (f.mode = writing) or (f.state = at_end)
end;
