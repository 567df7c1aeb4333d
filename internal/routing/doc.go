// Package routing decides what becomes of an uplink NAS payload, by TS 24.501
// clause 5.4.5.2. [Decide] is a pure function: it does no I/O, reads no clock and
// changes nothing. When it lacks a fact it returns a [Need]; the caller fetches
// the fact and asks again.
//
// # Finding a bullet
//
// A bullet of 5.4.5.2.3 is the method of its number: a1iii, a2i, c1, g2. One of
// 5.4.5.2.4, whose paragraphs are numbered P1 to P9 here, is p1a or p7. One of
// 5.4.5.2.5 is abnormalA12 or abnormalH.
//
//	decide.go        the way in: clause 7, then 5.4.5.2.3 a to j
//	a.go             5.4.5.2.3 a: which bullet takes an N1 SM message
//	a1.go            a1i to a1iv
//	a1_emergency.go  a1v to a1viii, with the abnormal cases a5, a6 and a11
//	a2.go            a2i and a2ii, with the abnormal cases a4 and a9
//	b_to_j.go        SMS, UDM, PCF, CIoT data and UAS-NF
//	lmf.go           c, c1, g and j
//	check_*.go       what the network does not accept, in the order of docs/rules.md
//	choose_*.go      the slice, the DNN and the SMF of a new session
//	undelivered.go   forwarding has failed
//
// # Reading a rule
//
// A rule is a method of request that reports whether it has decided, so that
// "r.first() || r.second()" reads as "the first that applies answers". It decides
// on a reason code, which is declared beside it and holds the code, the cause and the
// words. The words are only put together when somebody asks for them.
//
// To add a rule, declare its reason code and its method in the check file where it
// belongs, add it to that file's chain, and write its scenario in scenarios/.
package routing
