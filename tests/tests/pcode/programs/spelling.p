; Mnemonics take any letter case, labels do not, and constants have several forms.
        LDC I 1
        Out i
        ujp Here
here:   hlt
Here:
also:   ldc b true
        ldc B F
        XOR
        out b
        ldc c ';' ; not a comment
        out c
        ldc c ':'
        out c
        ldc c 65
        out c
        ldc c '''
        out c
        ldc c '\'
        out c
        ldc c '\\'
        out c
        ldc c ' '
        out c
        ldc r 1e3
        out r
        ldc c '\n'
        out c
        ujp here
