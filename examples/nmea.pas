{ Reads a GPS receiver's NMEA sentences from the serial port, and reports each position as JSON.
  A `double` holds it to well under a millimetre, and a `real` only to a metre or two. }
program nmea;
{$mode objfpc}

uses firmware;

type
  field = string[15];

var
  line: string[82];
  damaged: integer;

{ Whether the digits after `*` are the exclusive or of all that lies between `$` and `*`. }
function is_intact: boolean;
const hex: array[0..15] of char = '0123456789ABCDEF';
var star, sum, i: integer;
begin
  star := length(line) - 2;
  if (star < 2) or (line[1] <> '$') or (line[star] <> '*') then exit(false);
  sum := 0;
  for i := 2 to star - 1 do sum := sum xor ord(line[i]);
  Result := (upcase(line[star + 1]) = hex[sum shr 4]) and (upcase(line[star + 2]) = hex[sum and 15])
end;

{ Field 0 is the kind of sentence. One that is missing is empty. }
function field_at(index: integer): field;
var i: integer;
begin
  Result := '';
  for i := 2 to length(line) - 3 do
    if line[i] = ',' then dec(index)
    else if index = 0 then Result := Result + line[i]
end;

{ 4807.038 and then S are 48 degrees and 7.038 minutes south, or -48.1173. }
function read_angle(index, limit: integer; out degrees: double): boolean;
var digits: field; angle: double; whole, code: integer;
begin
  digits := field_at(index);
  val(digits, angle, code);
  if (digits = '') or (code <> 0) or (angle < 0) or (angle > 100 * limit) then exit(false);
  whole := trunc(angle) div 100;
  degrees := whole + (angle - 100 * whole) / 60;
  digits := field_at(index + 1);
  if (digits = 'S') or (digits = 'W') then degrees := -degrees;
  Result := true
end;

{ The latitude is at `first`. }
procedure announce(first: integer);
var latitude, longitude: double;
begin
  if read_angle(first, 90, latitude) and read_angle(first + 2, 180, longitude) then begin
    add_fixed('lat', latitude, 8);
    add_fixed('lon', longitude, 8);
    send_report
  end
end;

procedure interpret;
var kind: field;
begin
  kind := field_at(0);
  delete(kind, 1, 2); { Any talker will do. }
  if (kind = 'GGA') and (field_at(6) > '0') then announce(2)
  else if (kind = 'RMC') and (field_at(2) = 'A') then announce(3)
end;

{ Takes the bytes that have come, which may end within a sentence. }
procedure receive;
var next: integer;
begin
  next := serial_read;
  while next <> no_byte do begin
    case chr(next) of
      '$': line := '$';
      #10, #13: begin
        if is_intact then interpret else if line <> '' then inc(damaged);
        line := ''
      end;
    else
      line := line + chr(next)
    end;
    next := serial_read
  end
end;

exports receive, damaged;

begin
  line := '';
  damaged := 0
end.
