program SortDemo;
{$APPTYPE CONSOLE}
{$mode delphi}
uses SysUtils;
type
  TCity = record Name: string; People: Int64; end;
  TCompare = function(const A, B: TCity): Integer;
var
  Cities: array[1..4] of TCity = ((Name: 'oslo'; People: 709000), (Name: 'Lima'; People: 10092000),
    (Name: 'Accra'; People: 2605000), (Name: 'bern'; People: 134000));

function ByName(const A, B: TCity): Integer;
begin Result := CompareText(A.Name, B.Name); end;

function BySize(const A, B: TCity): Integer;
begin Result := B.People - A.People; end;

procedure Sort(var List: array of TCity; Compare: TCompare);
var I, J: Integer; T: TCity;
begin
  for I := 1 to High(List) do
  begin
    T := List[I];
    J := I;
    while (J > 0) and (Compare(List[J - 1], T) > 0) do
    begin
      List[J] := List[J - 1];
      Dec(J);
    end;
    List[J] := T;
  end;
  for T in List do Write(Format('%s (%d) ', [UpperCase(T.Name), T.People]));
  Writeln;
end;

begin
  Sort(Cities, ByName);
  Sort(Cities, BySize);
end.
