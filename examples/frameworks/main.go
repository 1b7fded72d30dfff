// Frameworks guards the same route under chi, Echo and Gin, and a gRPC service, with package verify.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"time"

	"github.com/latchkey/latchkey/verify"
)

var (
	address  = flag.String("address", "127.0.0.1:3000", "where to listen")
	latchkey = flag.String("latchkey", "http://127.0.0.1:8080", "Latchkey's URL")
)

var frameworks = map[string]func(*verify.Verifier) http.Handler{"chi": underChi, "echo": underEcho, "gin": underGin, "grpc": underGRPC}

func main() {
	flag.Parse()
	handlerFor := frameworks[flag.Arg(0)]
	if handlerFor == nil {
		log.Fatal("Name one of chi, echo, gin and grpc")
	}
	tokens, err := verify.New(context.Background(), *latchkey, os.Getenv("ACCESS_KEY"))
	if err != nil {
		log.Fatal(err)
	}
	listener, err := net.Listen("tcp", *address)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("Reports is listening on http://%s\n", listener.Addr())
	server := &http.Server{Handler: handlerFor(tokens), ReadTimeout: 15 * time.Second, Protocols: new(http.Protocols)}
	server.Protocols.SetHTTP1(true)
	server.Protocols.SetUnencryptedHTTP2(true) // For gRPC.
	log.Fatal(server.Serve(listener))
}
