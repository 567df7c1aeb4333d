// Package recordpb holds the bodies of the node's stored records.
package recordpb
