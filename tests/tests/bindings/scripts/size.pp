{ It declares nothing, and has a name that C's own names begin with. }
unit size;
interface
implementation
end.
