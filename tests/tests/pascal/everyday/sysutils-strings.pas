{$mode objfpc}{$H+}
uses sysutils;
const
  samples: array[1..6] of string = ('', '   ', ' a b ', #9'Mixed_Case{1}'#13#10, 'it''s', '''');
  lefts: array[1..6] of string = ('', 'a', 'A', 'abcd', '_', 'B');
  rights: array[1..4] of string = ('', 'a', 'AB', 'z');
var s, t: string; n: integer;
begin
  for s in samples do begin
    writeln('[', trim(s), '] ', length(trimleft(s)), ' ', length(trimright(s)), ' ', quotedstr(trim(s)));
    t := trim(s);
    writeln(uppercase(t), ' ', lowercase(t), ' ', ansiuppercase(t), ' ', ansilowercase(t))
  end;
  for n := -1 to 4 do writeln('[', leftstr('abc', n), '|', rightstr('abc', n), ']');
  writeln(rightstr('abc', maxint), leftstr('abc', maxint));
  for s in lefts do begin
    for t in rights do write(comparestr(s, t):4, comparetext(s, t):4, samestr(s, t):6, sametext(s, t):6);
    writeln;
    for t in rights do write(ansicomparestr(s, t):4, ansicomparetext(s, t):4, ansisamestr(s, t):6, ansisametext(s, t):6);
    writeln
  end;
  writeln(ansiquotedstr('a"b', '"'), ' ', ansipos('b', 'abb'), ' ', ansipos('', 'a'), ' ', charinset('b', ['a'..'c']), ' ', charinset('b', []));
  writeln(lastdelimiter('/.', 'a/b.c'), ' ', lastdelimiter(',', 'a'), ' ', isdelimiter(',', 'a,', 2), ' ', isdelimiter(',', 'a,', 1), ' ', isdelimiter(',', 'a,', 3));
  s := 'One one ONE oneone';
  writeln(stringreplace(s, 'one', '1', []), '|', stringreplace(s, 'one', '1', [rfReplaceAll]));
  writeln(stringreplace(s, 'one', '', [rfIgnoreCase]), '|', stringreplace(s, 'one', 'one!', [rfReplaceAll, rfIgnoreCase]));
  writeln(stringreplace(s, '', 'x', [rfReplaceAll]), '|', stringreplace('', 'a', 'x', []), '|', stringreplace('aaaaa', 'aa', 'a', [rfReplaceAll]));
  s := stringreplace(s, ' ', '', [rfReplaceAll]); s := trim(' ' + s); s := rightstr(s, 9); s := quotedstr(s); s := uppercase(s);
  writeln(s, uppercase('c'), length(trim(stringofchar('x', 255))))
end.
