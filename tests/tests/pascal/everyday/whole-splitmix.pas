program splitmix64;
{$mode objfpc}{$Q-}{$R-}
uses sysutils;
var state: QWord = 1234567;

function NextInt: QWord; inline;
begin
  Inc(state, QWord($9E3779B97F4A7C15));
  Result := state;
  Result := (Result xor (Result shr 30)) * QWord($BF58476D1CE4E5B9);
  Result := (Result xor (Result shr 27)) * QWord($94D049BB133111EB);
  Result := Result xor (Result shr 31);
end;

function NextFloat: Double;
begin
  Result := (NextInt shr 11) / (QWord(1) shl 53);
end;

var i: Integer; bins: array[0..4] of Cardinal = (0, 0, 0, 0, 0);
begin
  for i := 1 to 3 do WriteLn(NextInt);
  WriteLn(IntToHex(state, 16));
  for i := 1 to 2000 do Inc(bins[Trunc(NextFloat * 5)]);
  for i := 0 to 4 do Write(i, ': ', bins[i], '  ');
  WriteLn;
end.
