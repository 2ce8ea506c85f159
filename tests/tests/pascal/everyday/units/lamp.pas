unit lamp;
interface
uses journal;
implementation
begin
  Note('lamp starts')
end.
