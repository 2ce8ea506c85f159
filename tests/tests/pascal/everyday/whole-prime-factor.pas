program Euler003;
{$mode objfpc}{$H+}
uses
  {$IFDEF UNIX}{$IFDEF UseCThreads}
  cthreads,
  {$ENDIF}{$ENDIF}
  SysUtils;

const
  Target = 600851475143;
var
  n, f: Int64;
begin
  n := Target;
  f := 2;
  while f * f <= n do
    if n mod f = 0 then
    begin
      Write(IntToStr(f) + ' x ');
      n := n div f;
    end
    else
      Inc(f);
  WriteLn(n);
  WriteLn(Format('The largest prime factor of %d is %d', [Target, n]));
end.
