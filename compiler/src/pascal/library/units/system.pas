{ Bits and bytes. Every program sees these names, behind its own. }
unit system;

{$mode objfpc}

interface

{ Shifts that keep the sign, and rotations. The distance is taken modulo the width. }
function sarshortint(value: shortint; distance: byte = 1): shortint;
function sarsmallint(value: smallint; distance: byte = 1): smallint;
function sarlongint(value: longint; distance: byte = 1): longint;
function sarint64(value: int64; distance: byte = 1): int64;
function rolbyte(value: byte; distance: byte = 1): byte;
function rorbyte(value: byte; distance: byte = 1): byte;
function rolword(value: word; distance: byte = 1): word;
function rorword(value: word; distance: byte = 1): word;
function rolqword(value: qword; distance: byte = 1): qword;
function rorqword(value: qword; distance: byte = 1): qword;

{ The number of bits that are set; the place of the lowest and of the highest, or 255 if there is none. }
function popcnt(value: cardinal): integer;
function popcnt(value: integer): integer;
function popcnt(value: qword): integer;
function popcnt(value: int64): integer;
function bsfdword(value: cardinal): byte;
function bsrdword(value: cardinal): byte;
function bsfbyte(value: byte): byte;
function bsrbyte(value: byte): byte;
function bsfword(value: word): byte;
function bsrword(value: word): byte;
function bsfqword(value: qword): byte;
function bsrqword(value: qword): byte;

{ `swap` exchanges the halves, and `swapendian` reverses the bytes. }
function swap(value: word): word;
function swap(value: smallint): smallint;
function swap(value: cardinal): cardinal;
function swap(value: integer): integer;
function swap(value: qword): qword;
function swap(value: int64): int64;
function swapendian(value: word): word;
function swapendian(value: smallint): smallint;
function swapendian(value: cardinal): cardinal;
function swapendian(value: integer): integer;
function swapendian(value: qword): qword;
function swapendian(value: int64): int64;

{ From and to a byte order. The machine counts as little-endian. }
function beton(value: word): word;
function beton(value: smallint): smallint;
function beton(value: cardinal): cardinal;
function beton(value: integer): integer;
function beton(value: qword): qword;
function beton(value: int64): int64;
function ntobe(value: word): word;
function ntobe(value: smallint): smallint;
function ntobe(value: cardinal): cardinal;
function ntobe(value: integer): integer;
function ntobe(value: qword): qword;
function ntobe(value: int64): int64;
function leton(value: word): word;
function leton(value: smallint): smallint;
function leton(value: cardinal): cardinal;
function leton(value: integer): integer;
function leton(value: qword): qword;
function leton(value: int64): int64;
function ntole(value: word): word;
function ntole(value: smallint): smallint;
function ntole(value: cardinal): cardinal;
function ntole(value: integer): integer;
function ntole(value: qword): qword;
function ntole(value: int64): int64;

{ No operation gives such a number, but a host or a bit cast may. }
function isnan(x: single): boolean;
function isnan(x: double): boolean;
function isinfinite(x: single): boolean;
function isinfinite(x: double): boolean;

implementation

function sarshortint(value: shortint; distance: byte): shortint;
begin
  if value < 0 then result := not ((not value) shr (distance and 7)) else result := value shr (distance and 7)
end;

function sarsmallint(value: smallint; distance: byte): smallint;
begin
  if value < 0 then result := not ((not value) shr (distance and 15)) else result := value shr (distance and 15)
end;

function sarlongint(value: longint; distance: byte): longint;
begin
  if value < 0 then result := not ((not value) shr (distance and 31)) else result := value shr (distance and 31)
end;

function sarint64(value: int64; distance: byte): int64;
begin
  if value < 0 then result := not ((not value) shr (distance and 63)) else result := value shr (distance and 63)
end;

function rolbyte(value: byte; distance: byte): byte;
begin
  result := byte((value shl (distance and 7)) or (value shr ((8 - distance) and 7)))
end;

function rorbyte(value: byte; distance: byte): byte;
begin
  result := byte((value shr (distance and 7)) or (value shl ((8 - distance) and 7)))
end;

function rolword(value: word; distance: byte): word;
begin
  result := word((value shl (distance and 15)) or (value shr ((16 - distance) and 15)))
end;

function rorword(value: word; distance: byte): word;
begin
  result := word((value shr (distance and 15)) or (value shl ((16 - distance) and 15)))
end;

function rolqword(value: qword; distance: byte): qword;
begin
  result := (value shl (distance and 63)) or (value shr ((64 - distance) and 63))
end;

function rorqword(value: qword; distance: byte): qword;
begin
  result := (value shr (distance and 63)) or (value shl ((64 - distance) and 63))
end;

function popcnt(value: cardinal): integer;
begin
  value := value - (value shr 1) and $55555555;
  value := value and $33333333 + (value shr 2) and $33333333;
  value := (value + value shr 4) and $0f0f0f0f;
  result := cardinal(value * $01010101) shr 24
end;

function popcnt(value: integer): integer;
begin
  result := popcnt(cardinal(value))
end;

function popcnt(value: qword): integer;
begin
  result := popcnt(cardinal(value)) + popcnt(cardinal(value shr 32))
end;

function popcnt(value: int64): integer;
begin
  result := popcnt(qword(value))
end;

function bsfdword(value: cardinal): byte;
begin
  if value = 0 then result := 255 else result := popcnt(cardinal((value - 1) and not value))
end;

function bsrdword(value: cardinal): byte;
var step: integer;
begin
  if value = 0 then exit(255);
  result := 0;
  step := 16;
  repeat
    if value shr (result + step) <> 0 then result := result + step;
    step := step shr 1
  until step = 0
end;

function bsfbyte(value: byte): byte;
begin
  result := bsfdword(value)
end;

function bsrbyte(value: byte): byte;
begin
  result := bsrdword(value)
end;

function bsfword(value: word): byte;
begin
  result := bsfdword(value)
end;

function bsrword(value: word): byte;
begin
  result := bsrdword(value)
end;

function bsfqword(value: qword): byte;
begin
  if (value = 0) or (cardinal(value) <> 0) then result := bsfdword(cardinal(value))
  else result := 32 + bsfdword(cardinal(value shr 32))
end;

function bsrqword(value: qword): byte;
begin
  if value shr 32 = 0 then result := bsrdword(cardinal(value)) else result := 32 + bsrdword(cardinal(value shr 32))
end;

function swap(value: word): word;
begin
  result := word(value shl 8 or value shr 8)
end;

function swap(value: smallint): smallint;
begin
  result := smallint(swap(word(value)))
end;

function swap(value: cardinal): cardinal;
begin
  result := value shl 16 or value shr 16
end;

function swap(value: integer): integer;
begin
  result := integer(swap(cardinal(value)))
end;

function swap(value: qword): qword;
begin
  result := value shl 32 or value shr 32
end;

function swap(value: int64): int64;
begin
  result := int64(swap(qword(value)))
end;

function swapendian(value: word): word;
begin
  result := swap(value)
end;

function swapendian(value: smallint): smallint;
begin
  result := smallint(swapendian(word(value)))
end;

function swapendian(value: cardinal): cardinal;
begin
  result := swap(cardinal((value and $00ff00ff) shl 8 or (value shr 8) and $00ff00ff))
end;

function swapendian(value: integer): integer;
begin
  result := integer(swapendian(cardinal(value)))
end;

function swapendian(value: qword): qword;
begin
  result := qword(swapendian(cardinal(value))) shl 32 or qword(swapendian(cardinal(value shr 32)))
end;

function swapendian(value: int64): int64;
begin
  result := int64(swapendian(qword(value)))
end;

function beton(value: word): word;
begin
  result := swapendian(value)
end;

function beton(value: smallint): smallint;
begin
  result := swapendian(value)
end;

function beton(value: cardinal): cardinal;
begin
  result := swapendian(value)
end;

function beton(value: integer): integer;
begin
  result := swapendian(value)
end;

function beton(value: qword): qword;
begin
  result := swapendian(value)
end;

function beton(value: int64): int64;
begin
  result := swapendian(value)
end;

function ntobe(value: word): word;
begin
  result := swapendian(value)
end;

function ntobe(value: smallint): smallint;
begin
  result := swapendian(value)
end;

function ntobe(value: cardinal): cardinal;
begin
  result := swapendian(value)
end;

function ntobe(value: integer): integer;
begin
  result := swapendian(value)
end;

function ntobe(value: qword): qword;
begin
  result := swapendian(value)
end;

function ntobe(value: int64): int64;
begin
  result := swapendian(value)
end;

function leton(value: word): word;
begin
  result := value
end;

function leton(value: smallint): smallint;
begin
  result := value
end;

function leton(value: cardinal): cardinal;
begin
  result := value
end;

function leton(value: integer): integer;
begin
  result := value
end;

function leton(value: qword): qword;
begin
  result := value
end;

function leton(value: int64): int64;
begin
  result := value
end;

function ntole(value: word): word;
begin
  result := value
end;

function ntole(value: smallint): smallint;
begin
  result := value
end;

function ntole(value: cardinal): cardinal;
begin
  result := value
end;

function ntole(value: integer): integer;
begin
  result := value
end;

function ntole(value: qword): qword;
begin
  result := value
end;

function ntole(value: int64): int64;
begin
  result := value
end;

function isnan(x: single): boolean;
begin
  result := cardinal(x) and $7fffffff > $7f800000
end;

function isnan(x: double): boolean;
begin
  result := high_bits(x) and $7fffffff or cardinal(ord(low_bits(x) <> 0)) > $7ff00000
end;

function isinfinite(x: single): boolean;
begin
  result := cardinal(x) and $7fffffff = $7f800000
end;

function isinfinite(x: double): boolean;
begin
  result := (high_bits(x) and $7fffffff = $7ff00000) and (low_bits(x) = 0)
end;

end.
