// Package amf tests the whole AMF from outside: the real binary, between the lab's gNBs and UEs
// on N2 and the lab's NFs on the SBI, as its commands, its log and its metrics show it.
package amf
