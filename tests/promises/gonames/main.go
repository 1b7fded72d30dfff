// Command gonames prints how the exported Go names of one source tree break a
// program that was written against another, and exits with 1 if any do.
//
//	gonames OLD NEW
//
// It is a module of its own, which keeps apidiff out of composers' builds.
package main

import (
	"fmt"
	"log"
	"os"
	"strings"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: gonames OLD NEW, where each is the folder of a module")
	}
	released, err := load(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	today, err := load(os.Args[2])
	if err != nil {
		log.Fatal(err)
	}
	if found := breaks(released, today, rewired); len(found) > 0 {
		fmt.Println(strings.Join(found, "\n"))
		os.Exit(1)
	}
}
