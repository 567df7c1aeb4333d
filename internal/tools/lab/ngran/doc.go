// Package ngran simulates a gNB and UEs with a USIM, for any AMF.
//
// They check what real ones would: AUTN and SQN, every MAC and COUNT, the replayed capabilities,
// K_gNB and NH. What an AMF must not do is a [*Violation]. A [Behaviour] makes them misbehave.
//
// A [GNB] costs two goroutines, and a [UE] none. A UE answers the network by itself. Its own
// procedures are methods that wait for the outcome; they have no timer but their context.
// All methods are safe for concurrent use.
package ngran
