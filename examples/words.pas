{ Counts the words of its input in a binary tree, and lists them in order.

    pmachine run examples/words.pas < README.md }
type
  spelling = string[30];
  tree = ^node;
  node = record
    text: spelling;
    count: integer;
    left, right: tree
  end;

procedure add(var root: tree; const text: spelling);
begin
  if root = nil then begin
    new(root);
    root^.text := text;
    root^.count := 1;
    root^.left := nil;
    root^.right := nil
  end else if text < root^.text then add(root^.left, text)
  else if text > root^.text then add(root^.right, text)
  else inc(root^.count)
end;

procedure list(root: tree);
begin
  if root = nil then exit;
  list(root^.left);
  writeln(root^.count:5, ' ', root^.text);
  list(root^.right)
end;

var
  words: tree = nil;
  current: spelling = '';
  c: char;
begin
  while not eof do begin
    read(c);
    if c in ['a'..'z', 'A'..'Z'] then
      current := current + lowercase(c)
    else if current <> '' then begin
      add(words, current);
      current := ''
    end
  end;
  list(words)
end.
