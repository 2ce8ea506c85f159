{$goto on}
{ `case` with ranges, the jumps out of loops, and the small routines. }
uses math;
label done;
type day = (mon, tue, wed, thu, fri);
var i, j: integer; c: char; d: day; days: set of day; wide: set of byte;

procedure count_with_a_global; begin for j := 1 to 3 do write(j) end;
procedure stop; begin writeln('halt'); halt; writeln('never') end;

begin
  for i := -1 to 12 do
    case i of
      0: write('z');
      1..3, 7: write('s');
      4, 5: ;
      10..1000: write('L');
    else write('?'); write('!')
    end;
  writeln;
  for c in 'aZ5 ' do case c of 'a'..'z': write('l'); 'A'..'Z': write('u'); '0'..'9': write('d') otherwise write('-') end;
  writeln;
  for i := 1 to 10 do begin
    if odd(i) then continue;
    j := 0;
    repeat inc(j); if j = 2 then continue; if j > 3 then break; write(i, ':', j, ' ') until j >= i;
    if i = 6 then break
  end;
  writeln(i);
  i := 0; while true do begin inc(i, 3); if i < 9 then continue; break end; dec(i); writeln(i);
  c := 'a'; inc(c, 2); d := fri; dec(d); writeln(c, d, ord(d), day(1));
  days := []; include(days, tue); include(days, fri); include(days, mon); exclude(days, tue);
  for d in days do write(d, ' '); for d in day do write(ord(d)); writeln;
  wide := [3, 200]; include(wide, 77); wide := wide - [3] + [i]; for i in wide do write(i, ' '); writeln;
  writeln(min(3, i), ' ', max(-3, -7), ' ', max(1.5, 2):0:1, ' ', floor(-1.5), ceil(1.2), ' ', int(2.75):0:1, ' ', frac(2.75):0:2);
  assert(i > 0); assert(true, 'holds');
  count_with_a_global; goto done; write('skipped');
done:
  stop
end.
