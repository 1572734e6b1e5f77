module extend

go 1.26.8
