{ Where Free Pascal and the standard differ, the standard wins. Variables start as zero. }
program meaning;
var calls: integer;
function countdown: integer;
begin inc(calls); if calls < 3 then countdown := countdown + 1 else countdown := 0 end;

procedure dirty; var a: array[1..4] of integer; i: integer; begin for i := 1 to 4 do a[i] := 9 end;
procedure clean; var a: array[1..3] of integer; i: integer; s: string; begin writeln(a[2], i, length(s)) end;
function beyond(const s: string): integer; begin beyond := ord(s[200]) end;

begin
  writeln((-7) mod 3, ' ', round(2.5), ' ', 'hello':3, ' ', true:1, ' ', countdown, ' ', beyond('abc'));
  dirty; clean;
  {$ifdef pmachine} writeln('here'); {$else} writeln('elsewhere'); {$endif}
end.
