begin
  write('before');
  halt(2)
end.
