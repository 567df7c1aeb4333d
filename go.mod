module github.com/amf-router/amf-router

go 1.26.0

require (
	github.com/golang-jwt/jwt/v5 v5.4.0 // indirect
	golang.org/x/net v0.65.0 // indirect
	golang.org/x/text v0.45.0 // indirect
)
