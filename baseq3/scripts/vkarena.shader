// The arena's materials. Everything else in this folder is made by tools/mapgen.

textures/vkarena/sky
{
	surfaceparm sky
	surfaceparm noimpact
	q3map_sun 1 0.83 0.58 60 145 52.7
	skyParms - 512 -
	{
		map textures/vkarena/dusk.tga
		tcMod scale 2 2
		tcMod scroll 0.01 0.005
	}
	{
		map textures/vkarena/clouds.tga
		blendFunc add
		tcMod scale 3 3
		tcMod scroll 0.03 0.015
	}
}

textures/vkarena/lava
{
	surfaceparm nodlight
	{
		map textures/vkarena/lava.tga
		tcMod turb 0 0.08 0 0.1
	}
	{
		map textures/vkarena/lava.tga
		blendFunc add
		rgbGen wave sin 0.3 0.15 0 0.3
		tcMod scale 0.4 0.4
		tcMod scroll 0.01 0.02
	}
}

textures/vkarena/conduit
{
	{
		map textures/vkarena/metal.tga
		rgbGen const ( 0.3 0.3 0.3 )
		tcMod scale 0.25 1
	}
	{
		map textures/vkarena/pulse.tga
		blendFunc add
		tcMod scale 1 3
		tcMod scroll 0 -0.8
	}
}

textures/vkarena/mirror
{
	portal
	{
		map $whiteimage
		blendFunc filter
		rgbGen const ( 0.8 0.9 0.95 )
		depthWrite
	}
}

textures/vkarena/fog
{
	surfaceparm fog
	surfaceparm nonsolid
	fogParms ( 0.25 0.45 0.4 ) 700
}

models/vkarena/knot
{
	{
		map textures/vkarena/chrome.tga
		tcGen environment
	}
}

// The viewer's console and HUD.

vkarena/font
{
	nomipmaps
	{
		map textures/vkarena/font.tga
		blendFunc blend
		rgbGen vertex
	}
}

vkarena/fill
{
	{
		map $whiteimage
		blendFunc blend
		rgbGen vertex
	}
}
