// Package sbi tests the whole service as other NFs meet it: with TLS, tokens and
// peers that misbehave. Every peer is a simulator or a mock on a loopback port
// of the test's own.
package sbi
