{ Reads a GPS receiver's NMEA sentences, one to a line, and writes each position as JSON. }
program gps;

type
  sentence = string[82];
  field = string[12];

var
  line: sentence;
  fields: array[0..19] of field;
  count: integer;
  report: string[120];

{ Whether the digits after `*` are the exclusive or of all that lies between `$` and `*`. }
function is_intact(const s: sentence): boolean;
var star, sum, i: integer;
begin
  star := pos('*', s);
  if (star = 0) or (s[1] <> '$') then exit(false);
  sum := 0;
  for i := 2 to star - 1 do sum := sum xor ord(s[i]);
  is_intact := hexstr(sum, 2) = upcase(copy(s, star + 1, 2))
end;

procedure split(const s: sentence);
var i: integer;
begin
  count := 1;
  fields[0] := '';
  for i := 2 to pos('*', s) - 1 do
    if s[i] <> ',' then fields[count - 1] := fields[count - 1] + s[i]
    else if count = length(fields) then exit
    else begin
      fields[count] := '';
      inc(count)
    end
end;

{ 4807.038 and S are 48 degrees and 7.038 minutes south, or -48.1173. }
function degrees(const angle, side: field): field;
var point, whole, thousandths, code: integer;
begin
  point := pos('.', angle);
  val(copy(angle, 1, point - 3), whole, code);
  if code = 0 then val(copy(angle, point - 2, 2) + copy(angle + '00', point + 1, 3), thousandths, code);
  if code <> 0 then exit('null');
  str(10000 * whole + (thousandths + 3) div 6, Result);
  while length(Result) < 5 do Result := '0' + Result;
  insert('.', Result, length(Result) - 3);
  if (side = 'S') or (side = 'W') then Result := '-' + Result
end;

{ The latitude is at `first`. }
procedure announce(first: integer);
begin
  report := '{"time":"' + copy(fields[1], 1, 2) + ':' + copy(fields[1], 3, 2) + ':' + copy(fields[1], 5, 2) +
    '","lat":' + degrees(fields[first], fields[first + 1]) +
    ',"lon":' + degrees(fields[first + 2], fields[first + 3]) + '}';
  writeln(report)
end;

begin
  while not eof do begin
    readln(line);
    if not is_intact(line) then writeln('damaged: ', line)
    else begin
      split(line);
      if count > 6 then
        case copy(fields[0], 3, 3) of
          'GGA': if fields[6] <> '0' then announce(2);
          'RMC': if fields[2] = 'A' then announce(3);
        else
        end
    end
  end
end.
