// Package sim simulates the network functions round the router: [SMF], [SMSF],
// [LMF], [UDM], [PCF], [UASNF] and [AUSF]. Each serves the real SBI over HTTP/2 on a
// socket of its own, and plays its side of the procedures that use NAS transport.
//
// Every NF embeds a [Server], by which it is told to be slow, to hang, to
// refuse, to die and to restart empty, and which shows each [Exchange] to a hook.
//
// The NFs of a [Network] can speak the [Dialect] of a real core, and be found at its [NRF].
//
// An NF calls only the routers that it was given. Of a callback URI it uses the
// path, so several replicas can stand behind one advertised name. Its memory is
// bounded by [Options.Capacity]. All methods are safe for concurrent use.
package sim
