var letters: set of char;
begin
  include(letters, 'a')
end.
