{ `string`, `string[N]` and their routines. }
type name = string[5];
var s, t: string; n: name; c: char; i, code: integer; x: single; b: byte; u: cardinal;
  fixed: packed array[1..3] of char; names: array[1..2] of name;

function reversed(s: string): string;
var i: integer;
begin
  Result := '';
  for i := length(s) downto 1 do Result := Result + s[i]
end;

procedure shout(s: string);
begin
  s[1] := upcase(s[1]); s := s + '!'; writeln(s)
end;

procedure cut(n: name); begin writeln(n, length(n)) end;
procedure clobber(copy: string); begin s := 'changed'; writeln(copy) end;

procedure parse(const text: string);
begin
  val(text, i, code); write('[', text, '] ', i, ' ', code);
  val(text, x, code); if code = 0 then write(' ', x:0:2); writeln
end;

begin
  s := 'Hello'; t := s + ', ' + 'world' + '!'; writeln(t, length(t), t[1], t[length(t)]);
  n := t; writeln(n); n := n + 'x'; writeln(n); cut(t); cut('ab'); cut('c');
  writeln(s < t, s = 'Hello', s <> n, 'abc' < 'abd', s > 'H', s = '', 'b' > s, '' < s);
  writeln(copy(t, 8, 5), '|', copy(t, 10, 99), '|', copy(t, 99, 1), '|', copy(t, 0, 2), '|', copy(t, 3, -1), '|');
  writeln(pos('o', t), ' ', pos('world', t), ' ', pos('x', t), ' ', pos('', t), ' ', pos('o', t, 6));
  insert('big ', t, 8); writeln(t); insert('>', t, 0); insert('<', t, 99); writeln(t);
  delete(t, 1, 8); writeln(t); delete(t, 4, 99); delete(t, 9, 1); writeln(t, '|');
  insert(t, t, 2); writeln(t); n := 'abcd'; insert('XYZ', n, 2); writeln(n);
  writeln(concat(s, ' ', 'a', t), upcase(s), lowercase(s), upcase('q'), reversed(reversed(s) + 'x'));
  setlength(s, 3); writeln(s, ord(s[0]), ' ', high(n), ' ', low(n));
  shout(s); writeln(s); clobber(s);
  s := 'x'; s := 'a' + s + s; s := s + s; writeln(s:8, s:2, '|');
  c := 'q'; s := c; s := c + c + s; writeln(s, length(c));
  str(-42, s); write(s, '|'); str(42:5, s); write(s, '|'); str(3.14159:7:2, s); write(s, '|');
  str(length(s), s); write(s, '|'); str(123456789, n); writeln(n);
  parse('123'); parse('-7'); parse('  12'); parse('12x'); parse(''); parse('1.5'); parse('2e3'); parse('12 '); parse('-');
  val('$FF', i, code); write(i, ' '); val('%101', b, code); write(b, ' '); val('4000000000', u, code); writeln(u);
  fixed := 'abc'; s := fixed; s := s + fixed; writeln(s, fixed = 'abc', s > fixed);
  names[1] := 'one'; names[2] := names[1] + 'two'; writeln(names[2], stringofchar('-', 3), space(2), '|');
  s := ''; for i := 1 to 300 do s := s + 'x'; writeln(length(s));
  for i := 1 to 3 do
    case copy('abcd', 1, i) of
      'ab', 'zz': write('two ');
      'abc': write('three ');
    else write('other ')
    end;
  writeln
end.
