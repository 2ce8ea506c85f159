{ +call +store.g -add.g }
var n: integer;
var total, i: integer; spare: array[1..200] of integer;
procedure show; var own: array[1..40] of integer;
begin own[total mod 40 + 1] := total; write(own[i mod 40 + 1], ' ', total, ' ', i, ' ') end;
procedure count(step: integer); var own: array[1..40] of integer;
begin
  own[step mod 40 + 1] := 1;
  for i := 1 to 5 do begin
    total := total + step;
    if total > 20 then exit
  end
end;
exports n;
begin
  { start }
  count(n); show;
  count(n); show
end.
