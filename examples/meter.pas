{ An energy meter that answers Modbus RTU function 3, and reports as JSON.

  Register 0 holds tenths of a volt, 1 and 2 milliamps, and 3 to 6 millijoules, the highest word first. }
program meter;
{$mode objfpc}

uses firmware;

const
  station = 17;
  registers = 7;
  read_registers = 3;
  illegal_function = 1;
  illegal_address = 2;
  illegal_value = 3;

var
  frame: array[0..31] of byte;
  size: integer;
  voltage, current: integer;
  millijoules: int64;
  nanojoules: integer; { What does not yet make a millijoule. }

{ It is 0 for a frame that ends with its own CRC. }
function crc16(const bytes: array of byte): word;
var i, bit: integer;
begin
  Result := $FFFF;
  for i := 0 to high(bytes) do begin
    Result := Result xor bytes[i];
    for bit := 1 to 8 do
      if odd(Result) then Result := (Result shr 1) xor $A001 else Result := Result shr 1
  end
end;

function register_at(address: integer): word;
begin
  case address of
    0: Result := word(voltage div 100);
    1: Result := word(current shr 16);
    2: Result := word(current);
  else
    Result := word(millijoules shr (16 * (6 - address)))
  end
end;

procedure put(value: byte);
begin
  frame[size] := value;
  inc(size)
end;

procedure refuse(reason: byte);
begin
  frame[1] := frame[1] or $80;
  put(reason)
end;

{ Makes the reply in place: it begins with the request's station and function. }
procedure answer;
var first, count, address: integer; value: word;
begin
  first := 256 * frame[2] + frame[3];
  if size = 8 then count := 256 * frame[4] + frame[5] else count := 0;
  size := 2;
  if frame[1] <> read_registers then refuse(illegal_function)
  else if (count < 1) or (count > 125) then refuse(illegal_value)
  else if first + count > registers then refuse(illegal_address)
  else begin
    put(2 * count);
    for address := first to first + count - 1 do begin
      value := register_at(address);
      put(hi(value));
      put(lo(value))
    end
  end;
  value := crc16(frame[0..size - 1]);
  put(lo(value));
  put(hi(value));
  serial_write(frame[0..size - 1])
end;

{ The firmware calls this when the line falls silent, which ends a frame. }
procedure receive;
var next: integer; fits: boolean;
begin
  size := 0;
  fits := true;
  next := serial_read;
  while next <> no_byte do begin
    if size < length(frame) then put(next) else fits := false;
    next := serial_read
  end;
  if fits and (size >= 4) and (frame[0] = station) and (crc16(frame[0..size - 1]) = 0) then answer
end;

{ Counts the energy since the last call. }
procedure measure(milliseconds: integer);
var gained: int64;
begin
  voltage := millivolts;
  current := milliamps;
  gained := int64(voltage) * current * milliseconds + nanojoules;
  inc(millijoules, gained div 1000000);
  nanojoules := gained mod 1000000
end;

procedure announce;
begin
  add_fixed('volts', voltage / 1000, 1);
  add_fixed('amps', current / 1000, 3);
  add_integer('mJ', millijoules);
  send_report
end;

exports receive, measure, announce, millijoules;

begin
  fillchar(frame, sizeof(frame), 0);
  voltage := 0;
  current := 0;
  millijoules := 0;
  nanojoules := 0
end.
