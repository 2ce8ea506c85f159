{ Recursion on strings, editing them in place, and numbers to and from text. }
type str10 = packed array[1..10] of char; TA = array[1..3] of string[4];
const names: array[0..1] of string = ('zero', 'one'); e: string = ''; ch: char = 'x'; bs: array[boolean] of string[3] = ('no','yes');
var a: str10; s, t: string; i, code: integer; x: single; ta1, ta2: TA; c: cardinal; b: byte; sh: string[3];
function f(n: integer): string; begin str(n, f); if n > 0 then f := f + f(n - 1) end;
function pal(const s: string): boolean; var i: integer; begin for i := 1 to length(s) div 2 do if s[i] <> s[length(s) - i + 1] then exit(false); pal := true end;
function rle(s: string): string; var i, n: integer; t: string; begin result := ''; i := 1;
 while i <= length(s) do begin n := 1; while (i < length(s)) and (s[i] = s[i+1]) do begin inc(n); inc(i) end; str(n, t); result := result + t + s[i]; inc(i) end end;
procedure trim(var s: string); begin while (s <> '') and (s[1] = ' ') do delete(s, 1, 1); while (length(s) > 0) and (s[length(s)] = ' ') do dec(s[0]) end;
begin
  a := 'hi'; s := a; writeln(length(s), ord(a[3]));
  writeln(f(3), pal('level'), pal('ab'), rle('aaabcc'), names[1], e, ch, bs[2 > 1]);
  s := '  x y  '; trim(s); writeln('[', s, ']');
  ta1[1] := 'abcdefg'; ta1[2] := ''; ta2 := ta1; writeln(ta2[1], ta2[1] < ta2[2], ta2[1][2], ta2[1, 3]);
  val('-3', c, code); writeln(code); val('12.5', i, code); writeln(code); val('0x1F', i, code); writeln(i); val('x1', i, code); writeln(i, code);
  val('+5', i, code); writeln(i, code); val('007', i, code); writeln(i, code); val('1 2', i, code); writeln(i, code);
  str(true, s); writeln(s); x := 3.5; str(x, s); writeln(s, x, x:12, x:0, x:8:0); str(x:0:3, s); writeln(s);
  sh := 'abc'; sh := 'x' + sh; writeln(sh); insert('q', sh, 4); writeln(sh);
  writeln(copy('hello', 2), pos('l', 'hello'), upcase('abc' + 'd'), concat('a'), 'a' < 'ab', 'Z' < 'a', chr(65) + chr(66));
  b := 5; writeln(b - 10, ' ', b * -1, ' ', not b, ' ', b xor 255, ' ', b shl 8, ' ', -b, ' ', (b shl 8) - 2000)
end.
