package nas

// TAC is a 24-bit tracking area code.
type TAC uint32

// MaxTAC is the highest tracking area code.
const MaxTAC TAC = 1<<24 - 1
