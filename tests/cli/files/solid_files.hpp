#pragma once

#include <fmt/core.h>

#include "core/codec/zip_writer.hpp"
#include "tests/support/results.hpp"
#include "tests/support/shapes.hpp"

// Solids in the formats other than STL, each in the simplest form that it allows.
namespace runnel {

inline std::string obj_text(const Facets& facets) {
  std::string text;
  for (const Facet& facet : facets) {
    for (const auto& [x, y, z] : facet) {
      text += fmt::format("v {} {} {}\n", x, y, z);
    }
    text += "f -3 -2 -1\n";
  }
  return text;
}

// It is object 0.
inline std::string three_mf_object(const Facets& facets) {
  const Mesh mesh = mesh_of(facets);
  std::string xml = "<object id='0'><mesh><vertices>";
  for (const auto& [x, y, z] : mesh.vertices) {
    xml += fmt::format("<vertex x='{}' y='{}' z='{}'/>", x, y, z);
  }
  xml += "</vertices><triangles>";
  for (const auto& [a, b, c] : mesh.triangles) {
    xml += fmt::format("<triangle v1='{}' v2='{}' v3='{}'/>", a, b, c);
  }
  return xml + "</triangles></mesh></object>";
}

inline std::string three_mf_package(const ZipMember& model) {
  MemorySink sink;
  ZipWriter zip(sink);
  must(zip.add("3D/3dmodel.model", model));
  must(zip.finish());
  return sink.bytes();
}

inline std::string three_mf_file(const std::string& objects, const std::string& item,
                                 const std::string& unit = "millimeter") {
  return three_mf_package(pack_member(
      fmt::format("<model unit='{}'><resources>{}</resources><build><item {}/></build></model>",
                  unit, objects, item)));
}

// A faceted solid, in metres with an SI prefix such as "MILLI".
inline std::string step_text(const Facets& facets, const std::string& prefix) {
  const Mesh mesh = mesh_of(facets);
  std::string entities;
  int count = 19;
  const auto add = [&](const std::string& entity) {
    entities += fmt::format("#{}={};\n", ++count, entity);
    return fmt::format("#{}", count);
  };
  const auto add_triple = [&](const char* type, Vec3 v) {
    return add(fmt::format("{}('',({:f},{:f},{:f}))", type, v.x, v.y, v.z));
  };
  std::vector<std::string> points;
  points.reserve(mesh.vertices.size());
  for (const Vec3& vertex : mesh.vertices) {
    points.push_back(add_triple("CARTESIAN_POINT", vertex));
  }
  std::string faces;
  for (const Triangle& triangle : mesh.triangles) {
    const auto& [a, b, c] = triangle;
    const std::string loop =
        add(fmt::format("POLY_LOOP('',({},{},{}))", points[a], points[b], points[c]));
    const std::string bound = add(fmt::format("FACE_OUTER_BOUND('',{},.T.)", loop));
    const std::string normal = add_triple("DIRECTION", mesh.area_normal(triangle));
    const std::string frame = add(fmt::format("AXIS2_PLACEMENT_3D('',{},{},$)", points[a], normal));
    const std::string plane = add(fmt::format("PLANE('',{})", frame));
    faces += faces.empty() ? "" : ",";
    faces += add(fmt::format("FACE_SURFACE('',({}),{},.T.)", bound, plane));
  }
  return fmt::format(R"step(ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT('part','part','',(#2));
#4=PRODUCT_DEFINITION_FORMATION('','',#3);
#5=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#6=PRODUCT_DEFINITION('design','',#4,#5);
#7=PRODUCT_DEFINITION_SHAPE('','',#6);
#8=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.{}.,.METRE.));
#9=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#10=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#8,#9))
REPRESENTATION_CONTEXT('',''));
#11=CLOSED_SHELL('',({}));
#12=FACETED_BREP('',#11);
#13=FACETED_BREP_SHAPE_REPRESENTATION('',(#12),#10);
#14=SHAPE_DEFINITION_REPRESENTATION(#7,#13);
{}ENDSEC;
END-ISO-10303-21;
)step",
                     prefix, faces, entities);
}

}  // namespace runnel
