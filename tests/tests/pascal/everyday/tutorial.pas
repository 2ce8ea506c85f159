{ Integer and string code as tutorials write it. }
{$mode objfpc}{$H+}
type
  TStr = string[20];
  TColor = (Red, Green, Blue);
  TMat = array[1..2,1..2] of longint;
  PInt = ^Integer;
  TRec = record a: byte; s: TStr; m: TMat end;
  TSet = set of char;
const
  Max = 10; Msg = 'it''s'; Big = High(Integer); Lo = Low(TColor); N = Length(Msg); Neg = -Max; R = 1/4; NL = #10;
var
  i, j: Integer; s: String; c: Char; w: Word; b: Boolean; rec: TRec; cs: TSet; col: TColor; si: ShortInt; dw: DWord;
function Mul(const a, b: TMat): TMat;
var i, j, k: integer;
begin
  for i := 1 to 2 do for j := 1 to 2 do begin Mul[i,j] := 0; for k := 1 to 2 do Result[i,j] += a[i,k]*b[k,j] end;
end;
function Vowels: TSet; begin Result := ['a','e']; Include(Result, 'i') end;
function Pad(s: string; n: integer): string; begin while Length(s) < n do s := ' ' + s; Pad := s end;
function Bin(n: integer): string; begin if n < 2 then Bin := Chr(48+n) else Bin := Bin(n div 2) + Chr(48 + n mod 2) end;
procedure Swap(var a, b: char); var t: char; begin t := a; a := b; b := t end;
procedure Up(var s: string); var i: integer; begin for i := 1 to Length(s) do s[i] := UpCase(s[i]) end;
function MkRec(n: byte): TRec; begin with Result do begin a := n; Str(n, s) end end;
begin
  rec.m[1,1] := 1; rec.m[1,2] := 1; rec.m[2,1] := 1; rec.m[2,2] := 0;
  for i := 1 to 3 do rec.m := Mul(rec.m, rec.m);
  WriteLn(rec.m[1,1], Pad('x', 4), Bin(37), Big, Lo, N, Neg, R:0:2);
  s := 'hello world'; Swap(s[1], s[Length(s)]); Up(s); WriteLn(s);
  cs := Vowels + ['z']; WriteLn('i' in cs, 'e' in Vowels, s[2] in ['A'..'Z', '_']);
  WriteLn(MkRec(7).s, MkRec(200).a + 100);
  i := 1; while (i <= Length(s)) and (s[i] <> ' ') do Inc(i); WriteLn(Copy(s, i + 1, MaxInt), Copy(s, 1, i - 1));
  for col := Low(TColor) to High(TColor) do Write(Ord(col), col, ' ');
  WriteLn(Succ(Red), Pred(High(TColor)), TColor(2));
  w := $ABCD; WriteLn(w shr 8, ' ', w and $FF, ' ', (w shl 4) and $FFFF, ' ', Word(w shl 4), ' ', not w, ' ');
  si := -5; WriteLn(si shr 1, ' ', si div 2, ' ', -si, ' ', Abs(si), ' ', Byte(si), ' ', si and 3);
  dw := 10; for i := 0 to dw - 1 do Write(i); WriteLn;
  WriteLn(1 shl 31, ' ', $80000000, ' ', 5 / 2:0:1, ' ', 1e3:0:0);
  b := dw > 3; WriteLn(b:6, not b:6, Ord(b));
  c := 'a'; case c of 'a'..'m': WriteLn('first'); else WriteLn('second'); end;
  s := ''; for c := 'a' to 'e' do s += c; WriteLn(s = 'abcde', Pos('cd', s) > 0, s[1] + s[2], 'x' + 'y' = 'xy');
  Write('done', LineEnding)
end.
