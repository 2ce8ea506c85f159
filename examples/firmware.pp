{ What the firmware gives to `meter.pas` and `nmea.pas`, and the JSON reports that both make. }
unit firmware;
{$mode objfpc}

interface

type
  report = string[79];
  key = string[7];
  number = string[23];

const
  no_byte = -1;

{ The next byte from the serial port, or `no_byte`. }
function serial_read: integer; external;
procedure serial_write(const bytes: array of byte); external;
function millivolts: integer; external;
function milliamps: integer; external;
procedure publish(const message: report); external;

{ These add a member to the report, and `send_report` publishes it. }
procedure add_integer(const name: key; value: int64);
procedure add_fixed(const name: key; value: double; decimals: integer);
procedure send_report;

implementation

var
  pending: report;

procedure add(const name: key; const value: number);
begin
  if pending = '' then pending := '{' else pending := pending + ',';
  pending := pending + '"' + name + '":' + value
end;

procedure add_integer(const name: key; value: int64);
var digits: number;
begin
  str(value, digits);
  add(name, digits)
end;

procedure add_fixed(const name: key; value: double; decimals: integer);
var digits: number;
begin
  str(value:0:decimals, digits);
  add(name, digits)
end;

procedure send_report;
begin
  pending := pending + '}';
  publish(pending);
  pending := ''
end;

initialization
  pending := ''
end.
