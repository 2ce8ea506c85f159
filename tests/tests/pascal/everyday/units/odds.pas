unit odds;
interface
function IsOdd(n: integer): boolean;
implementation
uses evens;
function IsOdd(n: integer): boolean; begin IsOdd := (n <> 0) and evens.IsEven(n - 1) end;
initialization writeln('odds starts')
finalization writeln('odds ends'); flush(output)
end.
