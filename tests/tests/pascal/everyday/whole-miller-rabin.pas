program MillerRabin;
{$IFDEF FPC}
  {$MODE DELPHI}
  {$OPTIMIZATION ON,ALL}
{$ELSE}
  {$APPTYPE CONSOLE}
{$ENDIF}
uses SysUtils;

function MulMod(a, b, m: UInt64): UInt64;
begin
  Result := 0;
  while b > 0 do
  begin
    if b and 1 = 1 then Result := (Result + a) mod m;
    a := (a shl 1) mod m;
    b := b shr 1;
  end;
end;

function IsPrime(n: UInt64): Boolean;
const Bases: array[0..3] of Byte = (2, 3, 5, 7);
var a: Byte; x, e, p: UInt64;
begin
  for a in Bases do
  begin
    e := n - 1;
    while not Odd(e) do e := e div 2;
    x := 1; p := a;
    while e <> 0 do
    begin
      if Odd(e) then x := MulMod(x, p, n);
      p := MulMod(p, p, n);
      e := e shr 1;
    end;
    if x = 1 then Continue;
    e := n - 1;
    while not Odd(e) and (x <> n - 1) do
    begin
      e := e div 2;
      if not Odd(e) then x := MulMod(x, x, n);
    end;
    if x <> n - 1 then Exit(False);
  end;
  Result := True;
end;

const Tests: array[1..4] of UInt64 = (561, 1000000007, 4294967297, 2305843009213693951);
var i: NativeInt;
begin
  for i := Low(Tests) to High(Tests) do
    Writeln(Tests[i]:20, ' ', BoolToStr(IsPrime(Tests[i]), 'prime', 'composite'));
  {$IFDEF WINDOWS}Readln;{$ENDIF}
end.
