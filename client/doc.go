// Package client connects an NGAP node to amf-router.
//
// [Dial] gives a [Client], which has the single calls of the API. [Client.NewNode]
// gives a [Node], which keeps the node's stream attached to some replica, and
// promises:
//
//   - An uplink is sent at most once, and a UE's uplinks are handled in the
//     order in which they were started, also across a move to another replica.
//     When a stream breaks its requests fail with [ErrStreamBroken]; NAS timers
//     recover from that.
//   - A change of state, such as [Node.PutUE], never waits for the UE's uplinks.
//     An uplink that was started before it wakes nobody afterwards, and ends
//     with its registration.
//   - A replica that stops in order fails no request.
//   - The handler sees each event once, a UE's events in order, and those of
//     different UEs side by side. It may call back into the node. An event is
//     acknowledged when the handler has returned, so a process that dies gets
//     the unfinished ones again.
//   - When the router's store may have lost writes, [NodeOptions.Resync] is called.
//
// The router's refusals are gRPC status errors; [ReasonOf] tells them apart.
// The folder examples/node holds a whole node.
package client
