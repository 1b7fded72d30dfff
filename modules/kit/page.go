package kit

// MaxPageSize is the most items in one page of a list.
const MaxPageSize = 100

const defaultPageSize = 20

// Page selects one page of a list. Embed it in a request type. A zero field means the default.
type Page struct {
	Number int `query:"page" binding:"min=0,max=10000000" doc:"The page to return, counted from 1. The default is 1."`
	Size   int `query:"page_size" binding:"min=0,max=100" doc:"The number of items on a page. The default is 20, or 100 for lists of sessions and tenants."`
}

// WithDefaultSize returns the page with its Size set to size, unless it already has one.
func (p Page) WithDefaultSize(size int) Page {
	if p.Size <= 0 {
		p.Size = size
	}
	return p
}

// Of describes the page within a list of total items.
func (p Page) Of(total int64) PageInfo {
	size := min(p.WithDefaultSize(defaultPageSize).Size, MaxPageSize)
	return PageInfo{Total: total, Page: max(p.Number, 1), PageSize: size, TotalPages: (total + int64(size) - 1) / int64(size)}
}

// PageInfo describes a page's position in its list. Embed it in a response type.
type PageInfo struct {
	Total      int64 `json:"total" doc:"The number of items on all pages together."`
	Page       int   `json:"page" doc:"The number of this page, counted from 1."`
	PageSize   int   `json:"page_size" doc:"The maximum number of items on a page."`
	TotalPages int64 `json:"total_pages"`
}
