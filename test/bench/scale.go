package main

import "flag"

func scaleRun(*flag.FlagSet) wholeAMFRun { return nil }
