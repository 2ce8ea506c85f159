Program Luhn;
Uses SysUtils;

Function Valid(N : QWord) : Boolean;
Const Doubled : Array[0..9] Of Byte = (0,2,4,6,8,1,3,5,7,9);
Var Sum : Word;
Begin
  Sum := 0;
  While N > 0 Do
  Begin
    Sum := Sum + N Mod 10 + Doubled[N Div 10 Mod 10];
    N := N Div 100;
  End;
  Valid := Sum Mod 10 = 0;
End;

Function Valid(S : String) : Boolean;
Begin
  Valid := Valid(StrToInt64(StringReplace(S, ' ', '', [rfReplaceAll])));
End;

Begin
  WriteLn(Valid(49927398716), ' ', Valid(49927398717));
  WriteLn(Valid('1234 5678 1234 5678'), ' ', Valid('1234 5678 1234 5670'));
End.
