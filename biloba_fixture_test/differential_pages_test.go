package biloba_fixture_test

// oraclePage is a page, and gestures in the words of playGesture that are done on it one after another.
type oraclePage struct{ name, html, gestures string }

const (
	shadowButton = `<template shadowrootmode=open><button id=inner><slot id=slot></slot></button></template>`
	listOptions  = `<option id=o1>one<option id=o2>two<option id=o3 disabled>three<option id=o4>four<option id=o5>five</select>`
	blocks       = `<style>div { width: 100px; height: 40px; margin: 10px; user-select: none }</style>`
	pixel        = `data:image/gif;base64,R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==`
)

// dropPage has a card that allows some effects, and a bin that runs a script on dragover.
func dropPage(allowed, onOver string) string {
	return blocks + `<div id=card draggable=true ondragstart="event.dataTransfer.setData('text/plain', 'ace'); event.dataTransfer.effectAllowed = '` + allowed + `'">card</div>
		<div id=bin ondragover="` + onOver + `">bin</div>`
}

var oraclePages = []oraclePage{
	{"a button", `<button id=a>Save</button> <button id=b><b id=bold>Undo</b></button>`,
		"Hover #a; Click #a; Click #b; DblClick #a; RightClick #b; MiddleClick #a; Click #b shift alt; Click #a 3,4 meta; Hover #b ctrl; Tap #a; Click #a; ClickEach button"},
	{"text", `<p id=p>alpha beta-gamma don't <b id=bold>del</b>ta</p><p id=q>second line</p><span id=word>single</span> <button id=b>B</button>`,
		"Click #p; DblClick #p 20,10; Click #b; RightClick #p 20,10; Click #p 20,10; Click #p 75,10 shift; DblClick #p 75,10; Click #p 12,10 shift; DblClick #p 185,10; DblClick #bold; Click #q 22,10; Click #q 80,10 shift; DblClick #word; DblClick #q; MiddleClick #p 5,5; Tap #q 20,10"},
	{"text that is selected otherwise", `<p id=p>plain words</p><p id=none style=user-select:none>fixed words</p><p id=all style=user-select:all>whole words</p>
		<p id=vetoed onselectstart="return false">vetoed words</p><img id=img width=30 height=30 src=` + pixel + `><canvas id=canvas></canvas>`,
		"DblClick #p 20,10; Click #none; DblClick #none 20,10; Click #all 20,10; DblClick #vetoed 20,10; Click #img; DblClick #p 20,10; Click #canvas"},
	{"text fields", `<input id=a value="hello big world"><input id=empty><input id=mail type=email value="ada lovelace"><input id=secret type=password value="two words">
		<textarea id=area>one two
three</textarea><input id=all value=everything onfocus=this.select()><input id=fixed readonly value="read only">`,
		"Click #a; Click #a 12,10; Click #a 60,10 shift; DblClick #a 12,10; Click #a 14,10; Click #empty; DblClick #empty; DblClick #mail 12,10; DblClick #secret 12,10; Click #area 20,8; DblClick #area 45,8; Click #all; Click #all; RightClick #a 30,10; DblClick #fixed 12,10; Tap #a 30,10"},
	{"an editor", `<div id=editor contenteditable><p id=p>some rich text</p><p id=q>more</p></div><button id=bold onmousedown="return false">B</button><button id=b>C</button><p id=out>out</p>`,
		"Click #p 22,10; DblClick #p 60,10; Click #bold; Click #p 62,10; Click #q; Click #b; Click #q 12,10; Click #out"},
	{"toggles and labels", `<input id=box type=checkbox><label id=for for=box>Agree</label> <label id=around><input id=r1 type=radio name=r> One</label>
		<input id=r2 type=radio name=r><label id=name for=field>Name</label><input id=field value=Ada><input id=veto type=checkbox onclick="return false">`,
		"Click #box; Click #for; Click #around; Click #r2; Click #name; Click #veto; DblClick #box; RightClick #for; MiddleClick #box; Click #for alt; Tap #for"},
	{"forms and details", `<form id=form onsubmit="return false"><input id=field value=a><button id=send>Send</button><input id=reset type=reset></form>
		<details id=details><summary id=summary>More</summary>text</details>`,
		"Click #send; Click #reset; Click #summary; Click #summary; RightClick #send; Tap #summary"},
	{"links", `<a id=a href=#one>first link</a> <a id=veto href=#two onclick="return false">second</a> <a id=bare>no link</a>
		<p style=width:100px>aaaaaaa <a id=wrapped href=#three>b c</a>ccccccc</p>`,
		"Click #a; Click #veto; RightClick #a; Click #bare; Click #wrapped; DblClick #veto; Tap #a"},
	{"wrappers", `<ul><li id=item><a id=link href=#go style=display:block>Go</a><li id=wide><a href=#no>No</a></ul><span id=wrap><button id=buy>Buy</button></span>
		<div id=cell style="width:60px;padding:8px;text-align:center"><input id=box type=checkbox></div>
		<span id=contents style=display:contents><button id=in>In</button></span><div id=card onclick="note('card')"><span id=text style=display:block>text</span></div>
		<button id=icon><span style=pointer-events:none>x</span></button><span id=idle><span inert>inert</span></span>`,
		"Click #item; Click #wide; Click #wrap; Click #cell; Click #contents; Click #card; Click #icon; Hover #wrap; DblClick #wrap; Tap #item; Hover #idle; ClickEach li"},
	{"shadow roots", `<span id=host>` + shadowButton + `Save</span> <span id=other>` + shadowButton + `<b id=bold>Bold</b></span>
		<div id=field><template shadowrootmode=open shadowrootdelegatesfocus><span id=caption>Name</span><input id=input></template></div>
		<div id=prose><template shadowrootmode=open><p id=p>inner words</p></template></div><span id=closed><template shadowrootmode=closed>text</template></span>`,
		"Click #host; Click #other; Hover #host; DblClick #other; Click #field>>>#input; Click #host; DblClick #prose>>>#p 20,10; Hover #closed; Tap #host"},
	{"a closed shadow root", `<span id=host></span><p id=p>text</p><script>const root = host.attachShadow({mode: "closed"})
		root.innerHTML = "<button>Save</button>"; root.firstChild.onclick = () => note("saved")</script>`, "Click #host; Click #host; Click #p"},
	{"what takes the focus", `<input id=field><div id=card tabindex=-1><b id=child>child</b></div><p id=p>text</p><div id=pane style=height:30px;overflow:auto><p id=tall style=height:90px>tall</p></div>
		<button id=keeps onmousedown="event.preventDefault()">K</button><button id=quiet onpointerdown="event.preventDefault()">Q</button><button id=passes onfocus=field.focus()>P</button>`,
		"Click #child; Click #p; Click #field; Click #keeps; Click #quiet; Click #pane; Click #passes; RightClick #child; Tap #quiet; Click #field; DblClick #quiet"},
	{"SVG", `<svg id=svg width=200 height=60><g id=group><rect id=rect width=40 height="40"/></g><a id=link href=#svg><circle id=dot cx=100 cy=20 r="15"/></a></svg>`,
		"Click #rect; Click #group; Hover #dot; Click #link; Click #svg 180,50"},
	{"microtasks", `<button id=a>A</button><script>for (const type of ["pointerover", "mousemove", "pointerdown", "mousedown", "focusin", "pointerup", "mouseup", "click", "touchstart", "wheel"])
		a.addEventListener(type, async () => { await 0; await 0; note(type) })</script>`,
		"Click #a; DblClick #a; ScrollWheel #a 0,10; Tap #a"},
	{"elements that go", blocks + `<section id=s><div><div id=a onpointerdown=this.remove()></div></div><div><div id=b onmousedown=this.remove()></div></div><div><div id=c onpointerup=this.remove()></div></div>
		<div><div id=d onmouseup=this.remove()></div></div><div><div id=e onclick=this.remove()></div></div><div><div id=f onmousedown="this.hidden = true"></div></div><div><div id=g onclick=this.remove()></div></div>
		<div><div id=h ontouchstart=this.remove()></div></div></section><style>div div { margin: 0 }</style>`,
		"Click #a; Click #b; Click #c; Click #d; Click #e; DblClick #g; Tap #h"},
	{"elements that are replaced or moved", blocks + `<div id=a onmousedown="this.replaceWith(this.cloneNode())"></div><div id=b onmousedown="this.innerHTML = this.innerHTML"><div id=in style=margin:0></div></div>
		<div id=c onclick="this.replaceWith(this.cloneNode())"></div><div id=d onmousedown="this.style.marginLeft = '300px'"></div><button id=once onclick="this.disabled = true">Once</button>`,
		"Click #a; Click #b; DblClick #c; Click #d; Hover #once"},
	{"pointer capture", blocks + `<div id=a onpointerdown=this.setPointerCapture(event.pointerId)></div><div id=b onpointerdown=a.setPointerCapture(event.pointerId)></div>
		<div id=c onpointerdown="this.setPointerCapture(event.pointerId); this.releasePointerCapture(event.pointerId)"></div>
		<div id=d onpointerdown=this.setPointerCapture(event.pointerId) onpointermove="event.buttons && this.releasePointerCapture(event.pointerId)"></div>`,
		"Click #a; Click #b; Click #c; Tap #a; DblClick #b; RightClick #a; DragTo #a #c; DragTo #d #a; Tap #c"},
	{"touch", blocks + `<div id=a ontouchstart="event.preventDefault()"></div><div id=b ontouchend="event.preventDefault()"></div><div id=c></div><div id=d onpointerdown=c.setPointerCapture(event.pointerId)></div>`,
		"Tap #a; Tap #b; Tap #c 5,5 shift; Hover #a; Tap #d"},
	{"popovers", `<button id=open popovertarget=menu>Menu</button><p id=out>outside</p><button id=manual popovertarget=toast>Toast</button><div id=toast popover=manual style="inset:auto 0 0 auto">toast</div>
		<div id=menu popover><p id=item>item</p><button id=more popovertarget=sub>More</button></div><div id=sub popover style="inset:auto auto 0 0"><p id=leaf>leaf</p></div>
		<p id=veto onpointerdown="event.preventDefault()" onclick="event.preventDefault()">veto</p>`,
		"Click #open; Click #out; Click #open; Click #open; Click #open; Click #item; Click #more; Click #leaf; Click #item; Click #more; Click #manual; Click #open; RightClick #out; Click #out; Click #open; Click #veto; Click #open; Hover #out; Tap #out"},
	{"a popover in a shadow root", `<div id=host><template shadowrootmode=open><button id=open popovertarget=menu>Menu</button><div id=menu popover>item</div></template></div><p id=out>outside</p>
		<div id=other><template shadowrootmode=open><div popover>tip</div></template></div><button id=call onclick=other.shadowRoot.firstChild.showPopover()>Call</button>`,
		"Click #host>>>#open; Click #host>>>#menu; Click #out; Click #call; Click #out"},
	{"dialogs", `<button id=open onclick=light.show()>Light</button><button id=plain onclick=heavy.show()>Plain</button><p id=out>outside</p>
		<dialog id=light closedby=any><p id=in>inside</p></dialog><dialog id=heavy>stays</dialog>`,
		"Click #open; Click #in; Click #out; Click #plain; Click #out"},
	{"a list box", `<select id=s size=5>` + listOptions, "Click #o2; Click #o2; Click #o4 ctrl; Click #o1 shift; DblClick #o5; DragTo #o1 #o4; Tap #o2"},
	{"a list box for several", `<select id=s multiple size=5>` + listOptions,
		"Click #o2; Click #o5 shift; Click #o1 shift; Click #o4 ctrl; Click #o1 ctrl; Click #o5; RightClick #o1; DragTo #o1 #o4; Tap #o2; Tap #o5"},
	{"a slider", `<input id=r type=range max=10 value=0 style=width:216px><p id=end style=margin-left:400px>end</p>`, "Click #r; Click #r; Click #r 168,8; Click #r 30,8; RightClick #r 100,8"},
	{"an image map", `<img id=img usemap=#m width=200 height=100 src=` + pixel + `><map id=map name=m><area id=left shape=rect coords=0,0,50,100 href=#left>
		<area id=round shape=circle coords=100,50,20 href=#round><area id=corner shape=poly coords=150,0,200,0,200,50 href=#corner></map>`,
		"Click #img 160,90; Click #img; Click #img 10,10; Hover #img 190,10; Click #img 190,10; Click #round; Hover #left; Click #left 5,5; Tap #round"},
	{"the wheel", `<div id=outer style=height:100px;overflow:auto><div id=pane style=height:50px;width:200px;overflow:auto><p id=wide style=width:900px;height:90px;margin:0></p></div>
		<div id=map style=height:30px onwheel="event.preventDefault()"></div><p style=height:300px></p></div>
		<div id=wrap><div id=held style=height:50px;overflow:auto;overscroll-behavior:contain><p style=height:70px;margin:0></p></div></div><p id=page>page</p><p style=height:3000px></p>`,
		"ScrollWheel #pane 30,20; ScrollWheel #pane 0,-10; ScrollWheel #map 0,40; ScrollWheel #wrap 0,20; ScrollWheel #held 0,20; ScrollWheel #page 0,5"},
	{"the wheel over a long page", `<main id=main style=height:4000px><div id=pane style=height:30px;overflow:auto><p style=height:90px></p></div></main>`, "ScrollWheel #main 0,200; ScrollWheel #main 0,-50"},
	{"a page that is locked", `<body style=overflow:hidden><p id=p>text</p><p style=height:3000px></p>`, "ScrollWheel #p 0,50"},
	{"dragging the pointer", blocks + `<section id=s><div id=a></div><div id=b></div></section><div id=c onpointerdown="event.preventDefault()"></div><p id=p>some words</p><p id=q>and others</p>`,
		"DragTo #a #b; DragTo #c #a; DragTo #b #b; DragTo #p #q"},
	{"a drop that is accepted", dropPage("copyMove", "event.preventDefault()"), "DragTo #card #bin; Click #bin"},
	{"a drop that is not accepted", dropPage("all", ""), "DragTo #card #bin"},
	{"a drop without an effect", dropPage("move", "event.preventDefault(); event.dataTransfer.dropEffect = 'none'"), "DragTo #card #bin"},
	{"a drop with an effect that is not allowed", dropPage("copyLink", "event.preventDefault(); event.dataTransfer.dropEffect = 'move'"), "DragTo #card #bin"},
	{"a drop with an effect that is allowed", dropPage("linkMove", "event.preventDefault(); event.dataTransfer.dropEffect = 'link'"), "DragTo #card #bin"},
	{"drags that start otherwise", blocks + `<div id=veto draggable=true ondragstart="return false"></div><div id=held draggable=true onmousedown="return false"></div>
		<div id=quiet draggable=true onpointerdown="event.preventDefault()"></div><a id=link href=#x>link</a><div id=bin ondragover="return false" ondrop="return false"></div>`,
		"DragTo #veto #bin; DragTo #held #bin; DragTo #quiet #bin; DragTo #link #bin"},
	{"controls that get disabled", `<p><button id=once onmousedown="return false" onclick="this.disabled = true">Once</button></p><p><button id=down onmousedown="this.disabled = true"><b>Down</b></button></p>
		<p><label id=label><input type=checkbox disabled> Off</label></p>`, "DblClick #once; Click #down; Hover #once; Click #label 40,8"},
	{"a modal dialog", `<button id=open onclick=modal.showModal()>Open</button><dialog id=modal closedby=any><p id=in>inside</p><button id=close onclick=modal.close()>Close</button></dialog>`,
		"Click #open; Click #in; Click #close; Click #open; Click #modal -30,-30; DblClick #open"},
	{"a form whose fields hide its members", `<form id=form><input id=a name=matches><input name=draggable><input name=closest><p id=p>text</p></form>`, "Click #a; Click #p; Tap #p; DragTo #p #p"},
	{"a layout that shifts", `<input id=a onblur="error.hidden = false"><p id=error hidden style=height:50px>Required</p><p><button id=send>Send</button></p>`, "Click #a; Click #send; Click #send"},
	{"sorting by drag and drop", blocks + `<section id=list ondragstart="moved = event.target" ondrop="return false"
		ondragover="event.preventDefault(); event.target !== moved && event.target.draggable && event.target.after(moved)"><div id=a draggable=true></div><div id=b draggable=true></div></section>`, "DragTo #a #b"},
	{"a drop into a field", dropPage("copy", "") + `<input id=field>`, "DragTo #card #field"},
	{"dragging controls", `<input id=r type=range max=10 style=width:216px><p id=near style=width:100px>near</p><input id=text value="some words"><img id=img width=20 height=20 src=` + pixel + `>`,
		"DragTo #r #near; Tap #r 190,8; DragTo #text #near"},
	{"transforms", `<button id=a style="rotate:30deg;margin:30px"><b id=in>turned</b></button><p id=p style="scale:0.5">small words</p><p id=rtl dir=rtl>שלום עולם</p><p id=cjk>今日は天気</p>`,
		"Click #a; DblClick #p 10,5; DblClick #rtl 975,10; DblClick #cjk 5,10"},
	{"a hint and a command", `<button id=open commandfor=menu command=toggle-popover>Menu</button><button id=tip onclick=hint.showPopover()>Tip</button><p id=out>outside</p>
		<div id=menu popover>menu</div><div id=hint popover=hint style="inset:auto 0 0 auto">hint</div>`, "Click #open; Click #open; Click #tip; Click #hint; Click #open; MiddleClick #out; DragTo #out #out"},
	{"frames", `<input id=a><p id=p>text</p><iframe id=f srcdoc='` + oracleHead + `<input id=in><p id=text>text</p>'></iframe><iframe id=g srcdoc='` + oracleHead + `<button id=b>B</button>'></iframe>`,
		"Click #a; Click #f/#in; Click #p; Click #f/#text; Click #g/#b; Hover #f/#in; Hover #a; Click #a; DblClick #f/#text 12,10; Click #a"},
}
