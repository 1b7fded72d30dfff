package main

import (
	"context"
	"errors"
	"sync"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/latchkey/latchkey/verify"
)

// notebook keeps each caller's notes in memory.
type notebook struct {
	mu    sync.Mutex
	notes map[string][]string
}

func newNotebook() *notebook { return &notebook{notes: map[string][]string{}} }

func (n *notebook) server() *mcp.Server {
	server := mcp.NewServer(&mcp.Implementation{Name: "notes", Version: "1.0.0"}, nil)
	mcp.AddTool(server, &mcp.Tool{Name: "list_notes", Description: "List the user's notes"}, n.list)
	mcp.AddTool(server, &mcp.Tool{Name: "add_note", Description: "Add a note for the user"}, n.add)
	return server
}

type noteList struct {
	Notes []string `json:"notes"`
}

func (n *notebook) list(ctx context.Context, _ *mcp.CallToolRequest, _ struct{}) (*mcp.CallToolResult, noteList, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	return nil, noteList{append([]string{}, n.notes[verify.CallerFrom(ctx).Subject]...)}, nil
}

type newNote struct {
	Text string `json:"text" jsonschema:"what the note says"`
}

type noteCount struct {
	Count int `json:"count"`
}

func (n *notebook) add(ctx context.Context, _ *mcp.CallToolRequest, note newNote) (*mcp.CallToolResult, noteCount, error) {
	caller := verify.CallerFrom(ctx)
	if !caller.Can("notes:write") {
		return nil, noteCount{}, errors.New("this tool needs the permission notes:write")
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	n.notes[caller.Subject] = append(n.notes[caller.Subject], note.Text)
	return nil, noteCount{len(n.notes[caller.Subject])}, nil
}
