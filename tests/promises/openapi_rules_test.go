package promises

import (
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

const sampleDocument = `
openapi: 3.0.3
paths:
  /note:
    post:
      operationId: addNote
      tags: [note]
      x-access: user
      parameters:
        - {in: query, name: page, schema: {type: integer, minimum: 1, maximum: 9}}
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              required: [text]
              properties:
                text: {type: string, minLength: 1, maxLength: 80}
                color: {type: string, enum: [red, green], nullable: true}
      responses:
        "201":
          headers: {Location: {schema: {type: string}}}
          content: {application/json: {schema: {$ref: "#/components/schemas/Note"}}}
        "400": {x-codes: [INVALID, LONG]}
components:
  schemas:
    Note:
      type: object
      required: [id]
      properties:
        id: {type: string, format: uuid}
        state: {type: string, enum: [open, done]}
        parent: {nullable: true, allOf: [{$ref: "#/components/schemas/Note"}]}
        labels: {type: array, items: {type: string}}
        counts: {type: object, additionalProperties: {type: number}}
`

func TestRouteBreaks(t *testing.T) {
	t.Parallel()
	for _, row := range []struct{ from, to, want string }{
		{"/note:", "/notes:", " is gone"},
		{"post:", "put:", " is gone"},
		{"addNote", "createNote", " changed its operation id from addNote to createNote"},
		{"[note]", "[memo]", " changed its tags from [note] to [memo]"},
		{"access: user", "access: fresh", " changed its access rule from user to fresh"},
		{"name: page", "name: p", ": query parameter page is gone"},
		{"name: page", "name: page, required: true", ": query parameter page is now required"},
		{"parameters:", "parameters:\n        - {in: header, name: X, required: true}", ": header parameter X is now required"},
		{"minimum: 1", "minimum: 2", ": query parameter page has a higher minimum"},
		{"maximum: 9", "maximum: 8", ": query parameter page has a lower maximum"},
		{"required: false", "required: true", " now requires a body"},
		{"  application/json:", "  text/plain:", ": request lost the content type application/json"},
		{"[text]", "[text, color]", ": request body.color is now required"},
		{"color:", "colour:", ": request body.color is gone"},
		{"minLength: 1", "minLength: 2", ": request body.text has a higher minimum length"},
		{"maxLength: 80", "maxLength: 79", ": request body.text has a lower maximum length"},
		{"maxLength: 80", "pattern: a", ": request body.text must now match a"},
		{"[red, green]", "[red]", ": request body.color now takes only [red]"},
		{"green], nullable: true", "green]", ": request body.color no longer takes null"},
		{`"201"`, `"200"`, ": response 201 is gone"},
		{"Location", "Link", ": response 201 lost the header Location"},
		{"INVALID, LONG", "INVALID", ": response 400 lost the error code LONG"},
		{"[id]", "[]", ": response 201 body.id may now be left out"},
		{"format: uuid", "format: uuid, nullable: true", ": response 201 body.id may now be null"},
		{"format: uuid", "format: date", ": response 201 body.id changed its type from string uuid to string date"},
		{"labels:", "words:", ": response 201 body.labels is gone"},
		{"[open, done]", "[open, closed]", ": response 201 body.state is now one of only [open closed]"},
		{"items: {type: string}", "items: {type: integer}", ": response 201 body.labels[] changed its type from string to integer"},
		{"{type: number}", "{type: string}", ": response 201 body.counts.* changed its type from number to string"},
		{", additionalProperties: {type: number}", "", ": response 201 body.counts changed which keys it may have"},

		// Additions.
		{"parameters:", "parameters:\n        - {in: header, name: X}", ""},
		{"minimum: 1, maximum: 9", "minimum: 0", ""},
		{"[text]", "[]", ""},
		{"[red, green]", "[red, green, blue]", ""},
		{"INVALID, LONG]}", "INVALID, LONG, RUDE]}\n        \"409\": {}", ""},
		{"[id]\n      properties:", "[id, age]\n      properties:\n        age: {type: integer}", ""},
	} {
		Contains(t, sampleDocument, row.from)
		breaks := routeBreaks(t, []byte(sampleDocument), []byte(strings.Replace(sampleDocument, row.from, row.to, 1)))
		Equal(t, "the breaks of "+row.to, strings.TrimPrefix(strings.Join(breaks, "\n"), "POST /note"), row.want)
	}
	renamed := strings.NewReplacer("/Note", "/Memo", " Note:", " Memo:").Replace(sampleDocument)
	Contains(t, strings.Join(routeBreaks(t, []byte(sampleDocument), []byte(renamed)), "\n"), "changed its schema's name from Note to Memo")
}
