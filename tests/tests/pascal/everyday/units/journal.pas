unit Journal;
{$mode objfpc}
interface
var Entries: integer = 0;
procedure Note(const what: string);
implementation
procedure Note(const what: string);
begin inc(Entries); writeln(Entries, ' ', what) end;
initialization
  Note('journal starts');
finalization
  Note('journal ends');
  flush(output) { Free Pascal loses what is written now, if output is not a terminal. }
end.
