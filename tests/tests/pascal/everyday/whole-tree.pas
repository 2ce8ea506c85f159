program TreeWalk;
{$mode delphi}
type
  PNode = ^TNode;
  TNode = record Key: Int64; Left, Right: PNode end;
  TVisit = procedure(Node: PNode);
var Total: Int64 = 0;

procedure Add(var Root: PNode; Key: Int64);
begin
  if not Assigned(Root) then
  begin
    New(Root); Root^.Key := Key; Root^.Left := nil; Root^.Right := nil;
  end
  else if Key < Root^.Key then Add(Root^.Left, Key)
  else Add(Root^.Right, Key);
end;

procedure Walk(Root: PNode; Middle: TVisit; After: TVisit = nil);
begin
  if Root = nil then Exit;
  Walk(Root^.Left, Middle, After);
  Middle(Root);
  Walk(Root^.Right, Middle, After);
  if Assigned(After) then After(Root);
end;

procedure Print(Node: PNode); begin Writeln(Node^.Key:14) end;
procedure Count(Node: PNode); begin Inc(Total, Node^.Key) end;
procedure Release(Node: PNode); begin Dispose(Node) end;

var Root: PNode = nil; I, Seed: Integer;
begin
  Seed := 42;
  for I := 1 to 6 do
  begin
    Seed := Int64(Seed) * 48271 mod 2147483647;
    Add(Root, Int64(Seed) * 1000);
  end;
  Walk(Root, Print);
  Walk(Root, Count, Release);
  Writeln(Total:14);
end.
