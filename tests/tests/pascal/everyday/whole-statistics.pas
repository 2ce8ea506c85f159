program Stats;
{$mode objfpc}{$H+}
uses Math, SysUtils;
var
  data: array[0..99] of Double;
  n, i: Integer;
  line: String;
  avg, dev: Float;
begin
  n := 0;
  while not EOF do
  begin
    ReadLn(line);
    if TryStrToFloat(Trim(line), data[n]) then Inc(n)
    else WriteLn('skipping ', QuotedStr(line));
  end;
  avg := Mean(data[0..n-1]);
  dev := 0;
  for i := 0 to Pred(n) do dev := dev + (data[i] - avg) ** 2;
  WriteLn('sum   ', FloatToStr(Sum(data[0..n-1])));
  WriteLn('range ', MinValue(data[0..n-1]):0:2, ' to ', MaxValue(data[0..n-1]):0:2);
  WriteLn('mean  ', FloatToStrF(avg, ffFixed, 10, 4));
  WriteLn('sd    ', Sqrt(dev / n):0:8);
end.
