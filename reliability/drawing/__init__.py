"""SVG pictures of block diagrams, fault trees and R(t)."""
